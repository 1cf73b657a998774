//! Several connections to one shop. The tests that only a server can pass run from `.ci/postgres`.

use super::super::database::format::SCHEMA;
use super::super::editing::edit::SaveOutcome;
use super::*;

fn two_seats(folder: &tempfile::TempDir) -> [Shop; 2] {
    let place = new_place(folder);
    [plate_shop(Shop::open(&place).unwrap()), Shop::open(&place).unwrap()]
}

#[test]
fn of_two_seats_that_edit_one_row_the_second_is_told() {
    let folder = tempfile::tempdir().unwrap();
    let [one, other] = two_seats(&folder);
    let seen = other.list(Register::Orders, &Query::default()).unwrap().rows.remove(0);
    let heard = other.outside_changes().unwrap();
    // What the program works out is no one's edit.
    order(&one, "17", "П", 4);
    assert_eq!(
        one.registers().save_over(Register::Orders, &seen, &record("customer=Альфа")).unwrap(),
        SaveOutcome::Done(seen.id)
    );
    let SaveOutcome::Overtaken(now) =
        other.registers().save_over(Register::Orders, &seen, &record("customer=Бета")).unwrap()
    else {
        panic!()
    };
    assert_eq!(column(&other, Register::Orders, "customer"), ["Альфа"]);
    assert_eq!(
        other.registers().save_over(Register::Orders, &now, &record("customer=Бета")).unwrap(),
        SaveOutcome::Done(seen.id)
    );
    assert_ne!(other.outside_changes().unwrap(), heard);
}

#[test]
fn of_two_seats_that_take_the_last_sheets_or_report_the_same_one_only_one_does() {
    let folder = tempfile::tempdir().unwrap();
    let seats = two_seats(&folder);
    order(&seats[0], "18", "П", 10);
    let plans = ["17", "18"].map(|order| nested(&seats[0], &[order]));
    let racing = seats
        .into_iter()
        .zip(plans)
        .map(|(seat, plan)| std::thread::spawn(move || (seat.queue().reserve(&plan, Shortage::Refuse), seat)));
    let mut ended: Vec<_> = racing.collect::<Vec<_>>().into_iter().map(|seat| seat.join().unwrap()).collect();
    ended.sort_by_key(|(result, _)| result.is_err());
    let [(Ok(won), one), (Err(lost), other)] = &ended[..] else { panic!("{ended:?}") };
    assert_eq!(lost.cause().key(), "shop-short");
    let seen = SheetChoice { seen: Some(5), ..so_many(1) };
    one.queue().report_cut(&won.plan, &seen).unwrap();
    assert!(refusal(other.queue().report_cut(&won.plan, &seen)).contains("now waiting: 4"));
}

#[test]
fn a_filter_on_text_ignores_case_and_takes_no_patterns() {
    let shop = frame_shop();
    let named = |text| found(&shop, Register::Items, &Query::default().filter("name", text), "name");
    assert_eq!([named("pEБ"), named("Р.*"), named("[а-я]\0")], [vec!["Ребро".to_owned()], vec![], vec![]]);
}

#[test]
fn the_copy_of_the_reference_data_answers_as_the_shop_does() {
    let shop = frame_shop();
    put(&shop, Register::Charts, &["process=oxyfuel;machine=Комета;thickness=15;kerf=3,1"]);
    let copy = shop.reference_copy().unwrap();
    assert_eq!((copy.machines().unwrap(), grades(&copy)), (shop.machines().unwrap(), grades(&shop)));
    assert_eq!(column(&copy, Register::Charts, "kerf"), column(&shop, Register::Charts, "kerf"));
    assert!(column(&copy, Register::Stock, "number").is_empty());
}

#[test]
#[ignore = "needs a server"]
fn a_lost_connection_leaves_nothing_half_done_and_is_made_again() {
    let folder = tempfile::tempdir().unwrap();
    let [shop, other] = two_seats(&folder);
    let cut_off = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid != pg_backend_pid()";
    let before = contents(&shop);
    for (goes_on, cause) in [(true, "shop-lost"), (false, "shop-lost-at-commit")] {
        let broken = shop.write(|database| {
            database.batch("UPDATE orders SET customer = 'half'")?;
            other.connection.batch(cut_off)?;
            if goes_on { database.batch("DELETE FROM order_lines") } else { Ok(()) }
        });
        assert_eq!((broken.unwrap_err().cause().key(), contents(&shop)), (cause, before.clone()));
    }
    other.connection.batch(cut_off).unwrap();
    order(&shop, "18", "П", 1);
}

#[test]
#[ignore = "needs a server"]
fn logins_and_rights_are_the_servers_and_no_password_is_repeated() {
    let address = new_on_server().unwrap();
    let owner = plate_shop(Shop::open(&address).unwrap());
    let user = fresh_name();
    let grant = |rights: &str| {
        owner.connection.batch(&format!("GRANT {rights} ON ALL TABLES IN SCHEMA raskroy TO {user}")).unwrap()
    };
    owner
        .connection
        .batch(&format!("CREATE ROLE {user} LOGIN PASSWORD 'se@cret'; GRANT USAGE ON SCHEMA raskroy TO {user}"))
        .unwrap();
    grant("SELECT");
    let place = address.to_str().unwrap().split_once('@').unwrap().1;
    let open = |password: &str| Shop::open(Path::new(&format!("postgres://{user}:{password}@{place}")));
    let seat = open("se%40cret").unwrap();
    let errors = [
        open("wrongcret").unwrap_err(),
        open("se@cret").unwrap_err(),
        seat.store().enter("Л", Movement::Receipt, 1, "").unwrap_err(),
    ];
    assert_eq!(
        errors.each_ref().map(|error| error.cause().key()),
        ["shop-login-refused", "shop-bad-address", "shop-no-right"]
    );
    assert!(!format!("{errors:?} {seat:?}").contains("cret"));
    grant("INSERT, UPDATE, DELETE");
    seat.store().enter("Л", Movement::Receipt, 1, "").unwrap();
    assert_eq!(column(&seat, Register::Ledger, "who"), [&user, "tester"]);
}

#[test]
#[ignore = "needs a server"]
fn a_server_is_backed_up_and_upgraded_and_an_older_seat_then_changes_nothing() {
    let address = new_on_server().unwrap();
    let older = plate_shop(Shop::open(&address).unwrap());
    let later = |step| [&SCHEMA[..], &[step]].concat();
    assert!(Shop::open_with(&address, &later("DROP TABLE order_lines; SELECT nonsense")).is_err());
    let newer = Shop::open_with(&address, &later("ALTER TABLE orders ADD COLUMN rank INTEGER")).unwrap();
    let backup = Shop::open(&Backups::list(Some(&address)).unwrap()[0].file).unwrap();
    assert_eq!(contents(&backup), contents(&newer));
    assert!(refusal(older.put(Register::Orders, &record("number=18"))).contains("install a newer one"));
}
