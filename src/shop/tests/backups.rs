//! Backups, restoring, and copies between files and servers.

use std::fs;

use super::*;

/// With a row in every table.
fn busy_shop(place: &Path) -> Shop {
    let shop = plate_shop(Shop::open(place).unwrap());
    fill(&shop);
    put(&shop, Register::Operations, &["item=П;operation=bending;cost=5"]);
    let plan = nested(&shop, &["17"]);
    let number = shop.queue().reserve(&plan, Shortage::Refuse).unwrap().plan;
    shop.queue().report_cut(&number, &so_many(2)).unwrap();
    shop.spoilage().record(&number, &spoiled("П", 1)).unwrap();
    let mut job = plan.job;
    job.parts[0].id = "Я".into();
    let quote = shop.quotes().add(&[solved(&job)], &Record::default()).unwrap();
    shop.quotes().order(&quote, None).unwrap();
    shop
}

/// Every value of every table but the record of restores.
fn dump(shop: &Shop) -> Vec<Vec<String>> {
    let table = |table: String| {
        let rows = shop.connection.rows(&format!("SELECT * FROM {table}"), params![]).unwrap();
        let mut rows: Vec<String> = rows.iter().map(|row| format!("{:?}", row.values)).collect();
        assert!(!rows.is_empty(), "{table}");
        rows.sort();
        rows
    };
    format::tables(&format::SCHEMA).unwrap().into_iter().filter(|name| name != "restores").map(table).collect()
}

#[test]
fn a_shop_is_copied_whole_either_way_and_never_over_other_work_unasked() {
    let folder = tempfile::tempdir().unwrap();
    let shop = busy_shop(&folder.path().join("own.db"));
    let there = new_place(&folder);
    let back = folder.path().join("back.db");
    shop.backups().copy_to(&there, false).unwrap();
    let copy = Shop::open(&there).unwrap();
    copy.backups().copy_to(&back, false).unwrap();
    assert!(dump(&copy) == dump(&shop) && dump(&Shop::open(&back).unwrap()) == dump(&shop));
    copy.queue().report_cut("P-000001", &so_many(1)).unwrap();
    assert!(refusal(shop.backups().copy_to(&there, false)).contains("its own records"));
    assert!(refusal(copy.backups().copy_to(&there, true)).contains("being copied"));
    let replaced = dump(&copy);
    let kept = shop.backups().copy_to(&there, true).unwrap().unwrap();
    assert!(dump(&copy) == dump(&shop) && dump(&Shop::open(&kept).unwrap()) == replaced);
}

#[test]
fn a_backup_is_restored_under_an_open_seat_and_is_itself_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let place = new_place(&folder);
    let shop = busy_shop(&place);
    let backup = shop.backups().now().unwrap();
    let before = dump(&shop);
    let bytes = fs::read(&backup).unwrap();
    shop.orders().set_cancelled("17", true).unwrap();
    let text = folder.path().join("text.db");
    fs::write(&text, "grade;thickness\n".repeat(40)).unwrap();
    assert!(refusal(Backups::restore(Some(&place), &text)).contains("text.db"));
    let kept = Backups::restore(Some(&place), &backup).unwrap().unwrap();
    assert!(dump(&shop) == before && fs::read(&backup).unwrap() == bytes);
    assert!(column(&Shop::open(&kept).unwrap(), Register::Orders, "state").contains(&"cancelled".to_owned()));
    Backups::restore(Some(&place), &kept).unwrap();
    assert_eq!(column(&shop, Register::Restores, "source"), [&kept, &backup].map(|file| file.display().to_string()));
}

#[test]
fn a_copy_spares_a_shop_that_has_only_reference_data_of_its_own() {
    let source = plate_shop(Shop::in_memory().unwrap());
    for (register, row) in [
        (Register::Machines, "name=Пролёт 1;process=plasma"),
        (Register::Charts, "process=oxyfuel;thickness=15;kerf=3"),
        (Register::Grades, "name=Ст3;price=1"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let there = new_place(&folder);
        put(&Shop::open(&there).unwrap(), register, &[row]);
        assert!(refusal(source.backups().copy_to(&there, false)).contains("its own records"), "{row}");
    }
}

#[test]
fn a_damaged_file_is_kept_and_its_restore_is_recorded() {
    let folder = tempfile::tempdir().unwrap();
    let [damaged, backup] = ["shop.db", "backup.db"].map(|name| folder.path().join(name));
    plate_shop(Shop::in_memory().unwrap()).backups().write_to(&backup).unwrap();
    fs::write(&damaged, [7; 9000]).unwrap();
    let kept = Backups::restore(Some(&damaged), &backup).unwrap().unwrap();
    assert_eq!(fs::read(&kept).unwrap(), [7; 9000]);
    assert_eq!(column(&Shop::open(&damaged).unwrap(), Register::Restores, "kept"), [kept.display().to_string()]);
}

#[test]
fn restoring_is_safe_beside_the_journal_of_a_crash() {
    let folder = tempfile::tempdir().unwrap();
    let [live, backup, crashed] = ["live.db", "backup.db", "crashed.db"].map(|name| folder.path().join(name));
    let shop = plate_shop(Shop::open(&live).unwrap());
    shop.backups().write_to(&backup).unwrap();
    let expected = contents(&shop);
    shop.put_all(Register::Orders, (0..300).map(|number| record(&format!("number=З-{number}")))).unwrap();
    // With so small a cache the change reaches the file before its end, as it would in a long one.
    shop.connection
        .batch("PRAGMA cache_size = 1; BEGIN; DELETE FROM orders; DELETE FROM charts; DELETE FROM bridges")
        .unwrap();
    let journal = fs::read(folder.path().join("live.db-journal")).unwrap();
    // The file as the crash left it; with a backup put over it by hand; torn; and gone.
    for bytes in [Some(fs::read(&live).unwrap()), Some(fs::read(&backup).unwrap()), Some(vec![7; 9000]), None] {
        bytes.map_or_else(|| fs::remove_file(&crashed), |bytes| fs::write(&crashed, bytes)).unwrap();
        fs::write(folder.path().join("crashed.db-journal"), &journal).unwrap();
        Backups::restore(Some(&crashed), &backup).unwrap();
        assert_eq!(contents(&Shop::open(&crashed).unwrap()), expected);
    }
}

#[test]
fn a_days_first_change_is_backed_up_and_seven_days_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shop.db");
    let backups = folder.path().join("shop.db.backups");
    let shop = Shop::open(&path).unwrap().with_daily_backups();
    assert_eq!((notices(&shop), notices(&Shop::open(&path).unwrap())), (vec!["shop-made".to_owned()], vec![]));
    fs::create_dir(&backups).unwrap();
    (1..=9).for_each(|day| fs::write(backups.join(format!("daily-2020-01-0{day}.db")), "").unwrap());
    put(&shop, Register::Orders, &["number=1"]);
    put(&shop, Register::Orders, &["number=2"]);
    let mut files: Vec<PathBuf> = Backups::list(Some(&path)).unwrap().into_iter().map(|backup| backup.file).collect();
    files.sort();
    assert!(files.len() == 7 && files[0].ends_with("daily-2020-01-04.db"));
    assert!(column(&Shop::open(&files[6]).unwrap(), Register::Orders, "number").is_empty());
    fs::remove_dir_all(&backups).and_then(|()| fs::write(&backups, "")).unwrap();
    let shop = Shop::open(&path).unwrap().with_daily_backups();
    put(&shop, Register::Orders, &["number=3"]);
    assert_eq!(notices(&shop), ["shop-no-backup"]);
}
