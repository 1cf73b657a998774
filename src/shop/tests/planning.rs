//! The week planned in one go, and planned again.

use super::*;
use crate::planner::Progress;
use crate::text::Language;

const SHEETS: &str = "number=Л;grade=Ст3;thickness=10;length=2000;width=1000;quantity=9";

fn control() -> Control {
    Control::new(Budget::Work(60)).with_threads(1)
}

/// Four plates fill a sheet, and so do sixteen pads.
fn shop_with(stock: &[&str]) -> Shop {
    let shop = new_shop();
    let items = [
        "designation=Плита;grade=Ст3;thickness=10;length=940;width=450;rotation=quarter",
        "designation=Подкладка;grade=Ст3;thickness=10;length=460;width=210;rotation=quarter",
        "designation=Стойка;grade=Ст3;section=Швеллер 20;length=6500",
        "designation=Упор;grade=Ст3;section=Швеллер 20;length=2500",
    ];
    put(&shop, Register::Items, &items);
    put(&shop, Register::Stock, stock);
    shop
}

fn due(shop: &Shop, number: &str, day: &str, item: &str, count: u32) {
    order(shop, number, item, count);
    put(shop, Register::Orders, &[&format!("number={number};due={day}")]);
}

fn propose(shop: &Shop, through: Option<&str>) -> Proposal {
    let request =
        Request { through: through.map(str::to_owned), machine: Some("Plasma 3015".into()), orders: Vec::new() };
    shop.week().propose(&request, &control(), &Progress::default()).unwrap()
}

#[track_caller]
fn release(shop: &Shop, mut proposal: Proposal) -> Vec<(String, Plan)> {
    let kept = shop.week().keep(&mut proposal, Handling::Release);
    assert_eq!((kept.refusals, proposal.troubles), (Vec::new(), Vec::new()));
    kept.plans
}

fn nested_pieces(shop: &Shop) -> Vec<String> {
    found(shop, Register::Orders, &Query { sort: Some("number".into()), ..Query::default() }, "nested")
}

fn queue(shop: &Shop, key: &str) -> Vec<String> {
    cells_of(&shop.queue().schedule(None).unwrap(), key)
}

fn slots(shop: &Shop, proposal: &Proposal, machine: &str) -> Vec<Slot> {
    let lanes = shop.week().timeline(proposal).unwrap().lanes;
    lanes.into_iter().find(|lane| lane.machine.as_deref() == Some(machine)).unwrap().slots
}

#[test]
fn later_pieces_fill_the_sheets_of_what_is_due_and_open_none() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-05", "Плита", 1);
    due(&shop, "2", "2040-03-09", "Плита", 9);
    due(&shop, "3", "2040-06-01", "Подкладка", 9);
    assert!(propose(&shop, Some("2040-03-04")).is_empty());
    let plans = release(&shop, propose(&shop, Some("05.03.2040")));
    assert_eq!(
        (plans.len(), plans[0].1.totals.stock, nested_pieces(&shop)),
        (1, 1, vec!["1".into(), "3".into(), "0".into()])
    );
    assert_eq!((queue(&shop, "due"), queue(&shop, "program")), (vec!["2040-03-05".into()], vec!["P1-01.ngc".into()]));
    assert_eq!(shop.archive().plan(&plans[0].0).unwrap().job.orders, ["1", "2"]);
}

#[test]
fn a_setting_limits_how_early_a_piece_is_cut() {
    let filled = |early_days: u32| {
        let shop = shop_with(&[SHEETS]);
        put(&shop, Register::Settings, &[&format!("early_days={early_days}")]);
        due(&shop, "1", "2040-03-05", "Плита", 1);
        due(&shop, "2", "2040-03-15", "Плита", 3);
        propose(&shop, Some("2040-03-05")).plans[0].plan.totals.parts
    };
    assert_eq!([0, 9, 10].map(filled), [1, 1, 4]);
}

#[test]
fn each_sheet_is_due_with_its_own_earliest_piece() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-09", "Плита", 6);
    due(&shop, "2", "2040-03-05", "Подкладка", 4);
    release(&shop, propose(&shop, None));
    assert_eq!(queue(&shop, "due"), ["2040-03-05", "2040-03-09"]);
}

#[test]
fn a_lot_goes_to_one_plan_and_the_rest_is_bought_by_the_piece() {
    let shop = shop_with(&["number=Л;grade=Ст3;thickness=10;length=2000;width=1000;quantity=1"]);
    put(&shop, Register::Items, &["designation=Щит;grade=Ст3;thickness=10;length=1900;width=900;cutting=guillotine"]);
    due(&shop, "1", "2040-03-05", "Плита", 4);
    due(&shop, "2", "2040-03-06", "Щит", 1);
    due(&shop, "3", "2040-03-07", "Стойка", 10);
    let mut proposal = propose(&shop, None);
    let purchase = proposal.purchase_by_day();
    assert_eq!(cells_of(&purchase, "count"), ["1", "10"]);
    assert_eq!((purchase.cell(1, "size"), purchase.cell(1, "day")), (&"12000".into(), &"2040-03-07".into()));
    let kept = shop.week().keep(&mut proposal, Handling::Release);
    assert_eq!((kept.plans.len(), kept.refusals.len(), proposal.plans.len()), (1, 2, 2));
    assert_eq!(shop.week().keep(&mut proposal, Handling::BuyAndRelease).plans.len(), 2);
    assert_eq!(nested_pieces(&shop), ["4", "1", "10"]);
    assert_eq!(queue(&shop, "state").iter().filter(|state| *state == "awaits_metal").count(), 2);
}

#[test]
fn the_cheapest_size_of_sheet_is_bought() {
    let shop = shop_with(&[]);
    put(&shop, Register::Items, &["designation=Дно;grade=Ст3;thickness=10;length=1950;width=950"]);
    order(&shop, "1", "Дно", 3);
    let purchase = shop.papers().purchase(&Request::default()).unwrap();
    assert!((purchase.cell(0, "buy_kg").as_f64().unwrap() - 3.0 * 157.0).abs() < 0.1, "{}", purchase.to_json());
}

#[test]
fn later_pieces_use_up_the_bars_of_due_ones() {
    let shop = shop_with(&["number=Ш;grade=Ст3;section=Швеллер 20;length=12000;quantity=20"]);
    due(&shop, "1", "2040-03-05", "Стойка", 3);
    due(&shop, "2", "2040-03-09", "Упор", 9);
    let plans = release(&shop, propose(&shop, Some("2040-03-05")));
    assert_eq!((plans[0].1.totals.stock, nested_pieces(&shop)), (3, vec!["3".into(), "6".into()]));
}

#[test]
fn a_part_that_fits_nowhere_does_not_stop_the_others() {
    let shop = shop_with(&[SHEETS]);
    put(&shop, Register::Items, &["designation=Борт;grade=Ст3;thickness=4;length=9000;width=900"]);
    due(&shop, "1", "2040-03-05", "Борт", 1);
    due(&shop, "2", "2040-03-05", "Плита", 2);
    let proposal = propose(&shop, None);
    assert_eq!((proposal.plans.len(), proposal.troubles.len()), (1, 1));
    assert!(proposal.troubles[0].to_string().starts_with("Борт × 1 (orders: 1) is on no sheet"));
}

#[test]
fn the_cheapest_machine_that_is_in_time_gets_the_work() {
    let machine_for = |day: jiff::civil::Date| {
        let shop = shop_with(&[SHEETS]);
        let machines =
            ["name=Дешёвый;process=plasma;post=linuxcnc;hours=0.5", "name=Быстрый;process=plasma;post=linuxcnc"];
        for name in column(&shop, Register::Machines, "name") {
            shop.delete(
                Register::Machines,
                shop.registers().find(Register::Machines, &record(&format!("name={name}"))).unwrap().unwrap(),
            )
            .unwrap();
        }
        put(&shop, Register::Machines, &machines);
        let chart = |machine: &str, price: u32| {
            format!(
                "process=plasma;machine={machine};family=carbon;thickness=10;kerf=2;feed=100;cut_per_m={price};idle_per_m=1;pierce_cost=1"
            )
        };
        put(&shop, Register::Charts, &[&chart("Дешёвый", 5), &chart("Быстрый", 50)]);
        due(&shop, "1", &day.to_string(), "Плита", 12);
        let proposal = shop.week().propose(&Request::default(), &control(), &Progress::default()).unwrap();
        proposal.plans[0].plan.job.machine_name().unwrap().to_owned()
    };
    let in_days = |days: i64| jiff::ZonedDateTime::now().date().saturating_add(jiff::Span::new().days(days));
    assert_eq!([machine_for(in_days(400)), machine_for(in_days(5))], ["Дешёвый", "Быстрый"]);
}

#[test]
fn a_rush_order_joins_a_waiting_sheet_unless_that_is_locked() {
    for is_locked in [false, true] {
        let shop = shop_with(&[SHEETS]);
        due(&shop, "1", "2040-03-09", "Плита", 5);
        let (first, before) = release(&shop, propose(&shop, None)).remove(0);
        if is_locked {
            shop.queue().lock(&first, &SheetChoice::default(), true).unwrap();
        }
        due(&shop, "2", "2040-03-02", "Подкладка", 2);
        let (_, after) = release(&shop, propose(&shop, None)).remove(0);
        assert_eq!(nested_pieces(&shop), ["5", "2"]);
        assert_eq!(
            (queue(&shop, "due")[0].as_str(), queue(&shop, "plan").len()),
            ("2040-03-02", 2 + usize::from(is_locked))
        );
        if !is_locked {
            let [old, new] = [&before.layouts[1], &after.layouts[0]].map(|layout| &layout.placements[0]);
            assert_eq!((old.x, old.y, old.angle, &old.order), (new.x, new.y, new.angle, &new.order));
        }
    }
}

#[test]
fn a_sheet_that_is_cut_meanwhile_is_not_replaced() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-09", "Плита", 1);
    let (first, _) = release(&shop, propose(&shop, None)).remove(0);
    due(&shop, "2", "2040-03-02", "Подкладка", 2);
    let mut proposal = propose(&shop, None);
    shop.queue().report_cut(&first, &SheetChoice::default()).unwrap();
    let kept = shop.week().keep(&mut proposal, Handling::Release);
    assert!(kept.plans.is_empty() && kept.refusals[0].to_string().contains("has been cut meanwhile"));
    assert_eq!(nested_pieces(&shop), ["1", "0"]);
}

#[test]
fn two_seats_cannot_release_the_same_pieces() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-09", "Плита", 4);
    let other_seats = propose(&shop, None);
    due(&shop, "2", "2040-03-09", "Плита", 4);
    let mut own = propose(&shop, None);
    release(&shop, other_seats);
    let kept = shop.week().keep(&mut own, Handling::Release);
    assert!(kept.plans.is_empty() && kept.refusals[0].to_string().contains("its orders have changed"));
}

#[test]
fn a_revision_renews_only_the_sheet_that_has_the_part() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-05", "Плита", 6);
    due(&shop, "2", "2040-03-09", "Подкладка", 1);
    let (first, before) = release(&shop, propose(&shop, None)).remove(0);
    put(&shop, Register::Items, &["designation=Подкладка;length=400"]);
    let (second, after) = release(&shop, propose(&shop, None)).remove(0);
    assert_eq!((before.totals.stock, after.totals.stock, after.totals.parts), (2, 1, 3));
    assert_eq!((queue(&shop, "plan"), queue(&shop, "state")), (vec![first, second], vec!["null".into(); 2]));
    assert_eq!(
        (nested_pieces(&shop), after.job.part("Подкладка").unwrap().shape.bounds().size().x),
        (vec!["6".into(), "1".into()], 400.0)
    );
}

#[test]
fn sheets_are_reordered_and_moved_to_another_machine() {
    let shop = shop_with(&[SHEETS]);
    put(&shop, Register::Machines, &["name=Вторая;process=plasma;post=linuxcnc;current=105"]);
    due(&shop, "1", "2040-03-05", "Плита", 4);
    due(&shop, "2", "2040-03-09", "Подкладка", 3);
    let mut proposal = propose(&shop, None);
    let proposed = slots(&shop, &proposal, "Plasma 3015");
    shop.week().reorder(&mut proposal, &proposed[1].key, Some(&proposed[0].key)).unwrap();
    release(&shop, proposal);
    assert_eq!(queue(&shop, "due"), ["2040-03-09", "2040-03-05"]);

    let mut proposal = Proposal::default();
    let released = slots(&shop, &proposal, "Plasma 3015");
    assert!(refusal(shop.week().move_sheet(&mut proposal, &released[0], "Band saw", &control())).contains("this kind"));
    shop.week().move_sheet(&mut proposal, &released[0], "Вторая", &control()).unwrap();
    assert_eq!(["Plasma 3015", "Вторая"].map(|machine| slots(&shop, &proposal, machine).len()), [1, 1]);
    release(&shop, proposal);
    assert_eq!(
        (queue(&shop, "machine"), nested_pieces(&shop)),
        (vec!["Plasma 3015".into(), "Вторая".into()], vec!["4".into(), "3".into()])
    );
}

#[test]
fn a_proposed_sheet_leaves_its_plan_for_another_machine() {
    let shop = shop_with(&[SHEETS]);
    put(&shop, Register::Machines, &["name=Вторая;process=plasma;post=linuxcnc;current=105"]);
    due(&shop, "1", "2040-03-05", "Плита", 6);
    let mut proposal = propose(&shop, None);
    let first = slots(&shop, &proposal, "Plasma 3015").remove(0);
    shop.week().move_sheet(&mut proposal, &first, "Вторая", &control()).unwrap();
    assert_eq!(
        (release(&shop, proposal).len(), nested_pieces(&shop), queue(&shop, "machine").len()),
        (2, vec!["6".into()], 2)
    );
}

#[test]
fn a_sheet_edited_by_hand_replaces_its_own() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-05", "Плита", 2);
    let (first, _) = release(&shop, propose(&shop, None)).remove(0);
    let mut edited = shop.week().lifted(&first, 0).unwrap();
    edited.layouts[0].placements.pop();
    planner::refresh(&mut edited);
    let mut proposal = Proposal::default();
    proposal.adopt(edited, &control()).unwrap();
    let (second, _) = release(&shop, proposal).remove(0);
    assert_eq!((queue(&shop, "plan"), nested_pieces(&shop)), (vec![second], vec!["1".into()]));
}

#[test]
fn a_packet_has_the_programs_that_its_list_names_and_locks_their_sheets() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-05", "Плита", 6);
    release(&shop, propose(&shop, None));
    let packet = shop.papers().packet(Some("Plasma 3015"), &Stretch::All, Language::Russian).unwrap();
    shop.papers().hand_over(&packet.sheets).unwrap();
    let names: Vec<String> = packet.delivery().unwrap().files.into_iter().map(|file| file.name).collect();
    assert_eq!((&names[..2], queue(&shop, "locked")), (&queue(&shop, "program")[..], vec!["yes".into(); 2]));
    assert!(
        names[2].ends_with(".pdf")
            && shop.papers().packet(Some("Band saw"), &Stretch::Shift, Language::English).is_err()
    );
}

#[test]
fn planning_together_takes_fewer_loadings_than_order_by_order() {
    let shop = shop_with(&[SHEETS]);
    for number in 1..=4 {
        due(&shop, &number.to_string(), "2040-03-05", "Плита", 1);
    }
    let Comparison { together, order_by_order } = Comparison::of(&propose(&shop, None), &control());
    assert_eq!((together.loads, order_by_order.loads), (1, 4));
    assert!((together.kg - 157.0).abs() < 0.1 && together.kg <= order_by_order.kg + 0.1);
}

#[test]
fn stop_still_gives_a_whole_week() {
    let shop = shop_with(&[SHEETS]);
    due(&shop, "1", "2040-03-05", "Плита", 5);
    due(&shop, "2", "2040-03-09", "Подкладка", 7);
    let control = Control::new(Budget::Work(u64::MAX / 2));
    control.hurry();
    release(&shop, shop.week().propose(&Request::default(), &control, &Progress::default()).unwrap());
    assert_eq!(nested_pieces(&shop), ["5", "7"]);
}

#[test]
fn the_jobs_of_one_call_do_not_share_a_remnant() {
    let shop = shop_with(&[SHEETS, "number=О;form=remnant;grade=Ст3;thickness=10;length=1100;width=1000;quantity=1"]);
    put(&shop, Register::Items, &["designation=Щит;grade=Ст3;thickness=10;length=900;width=900;cutting=guillotine"]);
    order(&shop, "1", "Плита", 1);
    order(&shop, "2", "Щит", 1);
    let batches = shop.orders().batches(&["1", "2"]).unwrap();
    let jobs = shop.orders().jobs(&Vec::from_iter(&batches), None).unwrap();
    let offered = |lot: &str| jobs.iter().filter_map(|plan| plan.job.stock_item(lot)?.count).sum::<u32>();
    assert_eq!((offered("О"), offered("Л")), (1, 9));
}
