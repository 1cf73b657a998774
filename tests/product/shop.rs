//! The shop as other programs use it: by its commands, several at once, and through a kill.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use raskroy::shop::{Query, Register, Shop};
use serde_json::{Value, json};

fn start(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_raskroy"));
    command.current_dir(folder).args(["--lang", "en", "--db", "shop.db"]).args(arguments.split(' '));
    command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn shop(folder: &Path, arguments: &str) -> Value {
    let output = start(folder, &format!("shop --json {arguments}")).wait_with_output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

/// One plate on each of so many sheets, each in its own place.
fn write_plan(folder: &Path, name: &str, sheets: u32) {
    let layout = |sheet| json!({"stock": "sheet", "length": 2000, "width": 1000, "placements": [{"part": "plate", "x": sheet, "y": 0}]});
    let plan = json!({
        "name": name, "material": {"grade": "Ст3", "thickness": 4},
        "parts": [{"id": "plate", "quantity": sheets, "rect": [500, 1000]}],
        "stock": [{"id": "sheet", "length": 2000, "width": 1000}],
        "layouts": (0..sheets).map(layout).collect::<Value>(),
    });
    fs::write(folder.join(format!("{name}.json")), plan.to_string()).unwrap();
}

fn receive(folder: &Path, sheets: u32) {
    shop(folder, &format!("set stock number=A grade=Ст3 thickness=4 length=2000 width=1000 quantity={sheets}"));
}

fn counts(folder: &Path) -> [usize; 3] {
    let shop = Shop::open(&folder.join("shop.db")).unwrap();
    [Register::Plans, Register::Stock, Register::Ledger]
        .map(|register| shop.list(register, &Query::default()).unwrap().total)
}

#[test]
fn a_week_is_planned_released_and_handed_to_its_machines_by_commands() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    receive(folder, 2);
    let rows = "Заказ;Срок;Обозначение;Кол-во;Марка;Толщина;Длина;Ширина\n\
                1;05.03.2040;А;2;Ст3;4;600;400\n2;09.03.2040;Б;3;Ст3;4;300;200\n3;12.03.2040;В;1;Ст3;8;300;200\n";
    fs::write(folder.join("orders.csv"), rows).unwrap();
    shop(folder, "import orders orders.csv");
    assert_eq!(shop(folder, "plan --through 2040-03-01")["plans"], json!([]));
    assert_eq!(shop(folder, "plan --through 2040-03-05 --time 0.5 --release --out out")["plans"], json!(["P-000001"]));
    assert!(folder.join("out/P-000001/map.pdf").exists());
    assert_eq!(shop(folder, "buy --by-day")["rows"][0]["day"], "2040-03-12");
    let short = start(folder, "shop --json plan --time 0.5 --release").wait_with_output().unwrap();
    let answer: Value = serde_json::from_slice(&short.stdout).unwrap();
    assert_eq!((short.status.code(), &answer["plans"], &answer["held"]), (Some(3), &json!([]), &json!(["P-000002"])));
    let sheet = shop(folder, "queue")["rows"][0].clone();
    let mut packet = Command::new(env!("CARGO_BIN_EXE_raskroy"));
    packet.current_dir(folder).args(["--db", "shop.db", "shop", "packet", "--out", "stick", "--machine"]);
    assert!(packet.arg(sheet["machine"].as_str().unwrap()).output().unwrap().status.success());
    assert!(folder.join("stick").join(sheet["program"].as_str().unwrap()).exists());
    assert_eq!(shop(folder, "queue")["rows"][0]["locked"], "yes");
    shop(folder, "lock P-000001 --undo");
    assert_eq!(shop(folder, "queue")["rows"][0]["locked"], Value::Null);
}

#[test]
fn from_a_table_of_orders_to_an_accepted_plan_by_commands() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    receive(folder, 1);
    let drawing = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("assets/examples/frame/gusset.dxf");
    fs::copy(drawing, folder.join("gusset.DXF")).unwrap();
    fs::write(folder.join("17.CSV"), "Чертёж;Марка;Толщина;Кол-во\ngusset.DXF;Ст3;4;2\n").unwrap();
    shop(folder, "import orders 17.CSV");
    assert_eq!(shop(folder, "jobs 17 --out jobs")["jobs"][0]["name"], "17 Ст3 s4");
    assert!(start(folder, "run jobs/job-1.json --out out --work 1").wait_with_output().unwrap().status.success());
    assert_eq!(shop(folder, "accept out/plan.json")["credited"], json!([["17", 2]]));
    assert_eq!(shop(folder, "list orders state=done")["rows"][0]["cut"], 2);
    assert_eq!(shop(folder, "norms --order 17")["rows"][0]["basis"], "plan");
    shop(folder, "document remnant-labels --plan P-000001 --out labels.pdf");
    shop(folder, "list stock --search ст3 --out stock.XLSX");
    assert!(
        fs::read(folder.join("labels.pdf")).unwrap().starts_with(b"%PDF")
            && fs::read(folder.join("stock.XLSX")).unwrap().starts_with(b"PK")
    );
    assert_eq!(start(folder, "shop accept out/plan.json").wait_with_output().unwrap().status.code(), Some(2));
}

#[test]
fn of_two_programs_after_the_last_sheet_exactly_one_wins() {
    for _ in 0..4 {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        receive(folder, 1);
        write_plan(folder, "one", 1);
        write_plan(folder, "other", 1);
        let rivals = ["one", "other"].map(|name| start(folder, &format!("shop accept {name}.json")));
        let mut outputs = rivals.map(|rival| rival.wait_with_output().unwrap());
        outputs.sort_by_key(|output| output.status.code());
        assert_eq!([outputs[0].status.code(), outputs[1].status.code()], [Some(0), Some(2)]);
        assert!(String::from_utf8_lossy(&outputs[1].stderr).contains("not enough free stock"));
        assert_eq!(counts(folder), [1, 2, 3]);
    }
}

#[test]
fn a_kill_during_acceptance_leaves_all_or_nothing() {
    const SHEETS: usize = 150;
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    receive(folder, SHEETS as u32);
    write_plan(folder, "large", SHEETS as u32);
    let (nothing, all) = (counts(folder), [1, 1 + SHEETS, 1 + 2 * SHEETS]);
    for delay in [0, 3, 10, 30] {
        let mut accepting = start(folder, "shop accept large.json");
        // The journal appears with the transaction's first change.
        while !folder.join("shop.db-journal").exists() && accepting.try_wait().unwrap().is_none() {
            std::thread::yield_now();
        }
        std::thread::sleep(std::time::Duration::from_millis(delay));
        accepting.kill().unwrap();
        accepting.wait().unwrap();
        assert!([nothing, all].contains(&counts(folder)));
        // Opening has rolled back whatever the journal held; one that held nothing yet is left lying.
        let _ = fs::remove_file(folder.join("shop.db-journal"));
    }
    start(folder, "shop accept large.json").wait_with_output().unwrap();
    assert_eq!(counts(folder), all);
}

#[test]
fn help_follows_the_language_and_the_commands_describe_themselves() {
    let printed = |arguments: &str| {
        let output = Command::new(env!("CARGO_BIN_EXE_raskroy")).args(arguments.split(' ')).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    let help = printed("--lang ru shop accept --help");
    assert!(help.contains("Параметры:") && help.contains("Показать справку") && !help.contains("Usage"), "{help}");
    assert!(printed("--version").starts_with("raskroy ") && !printed("--lang ru shop --help").contains("possible"));
    let folder = tempfile::tempdir().unwrap();
    Command::new(env!("CARGO_BIN_EXE_raskroy")).args(["describe", "man"]).arg(folder.path()).status().unwrap();
    assert!(std::fs::read_to_string(folder.path().join("raskroy-run.1")).unwrap().contains("seed"));
    assert!(
        ["bash", "zsh", "fish", "powershell"]
            .iter()
            .all(|shell| printed(&format!("describe {shell}")).contains("accept"))
    );
}

#[test]
fn a_database_of_format_1_opens_and_works() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("shop.db"), include_bytes!("../fixtures/format-1/shop.db")).unwrap();
    let order = &shop(folder, "list orders number=17")["rows"][0];
    assert_eq!((&order["customer"], &order["ordered"], &order["state"]), (&json!("Депо"), &json!(7), &json!("done")));
    assert_eq!(shop(folder, "list grades --search 09г2c")["rows"][0]["price"], 81.5);
    assert_eq!(shop(folder, "balance P-000001")["sums"]["stock_kg"], 353.25);
    shop(folder, "document routes --item Р-100 --out routes.pdf");
    assert_eq!(shop(folder, "trace 17")["rows"][0]["lot"], "Л1");
    assert_eq!(shop(folder, "turnover --from 2020-01-01")["rows"][0]["out_kg"], 353.25);
    assert_eq!(shop(folder, "list machines process=saw")["rows"][0]["hour_cost"], 900.0);
    shop(folder, "reverse P-000001");
    assert_eq!(shop(folder, "accept P-000001")["taken"], json!([["Л1", 1]]));
}

#[test]
fn a_database_of_format_4_keeps_its_queue_spoilage_and_quote() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("shop.db"), include_bytes!("../fixtures/format-4/shop.db")).unwrap();
    assert_eq!(shop(folder, "queue")["sums"]["waiting"], 2);
    assert_eq!(shop(folder, "list spoilage cause=metal")["rows"][0]["kg"], 15.7);
    assert_eq!(shop(folder, "list stock number=R-000003")["rows"][0]["width"], 990.0);
    assert_eq!(shop(folder, "prices Q-000001")["sums"]["total"], 2099.14);
    assert_eq!(shop(folder, "list orders number=21")["rows"][0]["customer"], "Депо");
    assert_eq!(shop(folder, "cut P-000001")["taken"], json!([["Л2", 2]]));
    let cost = shop(folder, "list plans number=P-000001")["rows"][0]["cost"].as_f64().unwrap();
    assert!((shop(folder, "costs P-000001")["sums"]["cost"].as_f64().unwrap() - cost).abs() < 0.01);
    assert_eq!(shop(folder, "spares")["total"], 0);
}

#[test]
fn a_database_of_format_8_keeps_its_lots_locks_heats_and_restores() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("shop.db"), include_bytes!("../fixtures/format-8/shop.db")).unwrap();
    let sheet = &shop(folder, "queue")["rows"][0];
    assert_eq!((&sheet["waiting"], &sheet["locked"]), (&json!(2), &json!("yes")));
    assert_eq!(shop(folder, "trace 771")["rows"][0]["order"], "31");
    let remnant = &shop(folder, "list stock number=R-000003")["rows"][0];
    assert_eq!((&remnant["variety"], &remnant["price"]), (&json!("сп5"), &json!(82.0)));
    assert_eq!(shop(folder, "list stock owner=Депо")["rows"][0]["on_order"], 2);
    assert_eq!(shop(folder, "list restores")["rows"][0]["source"], "friday.db");
    assert_eq!(shop(folder, "cut P-000001")["taken"], json!([["Л1", 2]]));
}

/// A beam of 3000 × 200 with these end angles in its header, and these blocks.
fn beam(mark: &str, ends: [i32; 2], blocks: &str) -> String {
    let header =
        format!("1|1|{mark}|{mark}|S355|2|IPE200|I|3000|200|100|8.5|5.6|12|22.4|0.77|{}|{}|0|0||||", ends[0], ends[1]);
    let header: String = header.split('|').map(|line| format!("  {line}\n")).collect();
    format!("ST\n{header}{blocks}EN\n")
}

#[test]
fn beams_keep_their_marks_and_take_their_mitres_and_length_from_the_outline() {
    let folder = tempfile::tempdir().unwrap();
    let web = |corners: &[[u32; 2]]| {
        let rows: String =
            corners.iter().chain(&corners[..1]).map(|[x, y]| format!("  v {x}.00u {y}.00 0.00\n")).collect();
        format!("AK\n{rows}")
    };
    let beams = [
        beam("B1", [0, 0], ""),
        beam("B2", [0, 0], "BO\n  v 100.00s 60.00 22.00\n"),
        beam("B3", [0, 30], ""),
        beam("B4", [0, 0], &web(&[[0, 0], [2850, 0], [2650, 200], [200, 200]])),
        beam("B5", [0, 0], &web(&[[0, 0], [3000, 0], [3000, 150], [2900, 150], [2900, 200], [0, 200]])),
    ];
    for (number, text) in (1..).zip(beams) {
        fs::write(folder.path().join(format!("B{number}.nc1")), text).unwrap();
    }
    let mut order = std::process::Command::new(env!("CARGO_BIN_EXE_raskroy"));
    let order = order.current_dir(&folder).env("RASKROY_DB", "shop.db").args(["order", ".", "--out", "jobs"]);
    assert!(order.output().unwrap().status.success());
    let file = fs::read_dir(folder.path().join("jobs")).unwrap().next().unwrap().unwrap().path();
    let job = raskroy::import::read_job(&file).unwrap().job;
    let parts: Vec<_> = job.parts.iter().map(|part| (part.id.as_str(), part.length(), part.mitres)).collect();
    let square = |mark| (mark, 3000.0, [0.0; 2]);
    assert_eq!(
        parts,
        [square("B1"), square("B2"), ("B3", 3000.0, [0.0, 30.0]), ("B4", 2850.0, [45.0; 2]), square("B5")]
    );
    assert_eq!(job.sawing.depth, 200.0);
}

#[test]
fn a_partial_cut_a_quote_and_a_restore_by_commands() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    receive(folder, 3);
    write_plan(folder, "three", 3);
    shop(folder, "reserve three.json");
    shop(folder, "backup friday.db");
    let remnant = shop(folder, "cut P-000001 --layout 2")["remnants"][0][0].take();
    assert_eq!(shop(folder, "spoil P-000001 plate 1 --cause metal")["record"], "D-000001");
    assert_eq!(shop(folder, &format!("measure {} 1400 990,5", remnant.as_str().unwrap()))["rows"][0]["width"], 990.5);
    assert_eq!(shop(folder, "send-back P-000001 --count 1")["sheets"], 1);
    assert_eq!(shop(folder, "queue")["rows"][0]["layout"], 3);
    assert_eq!(shop(folder, "count A=1")["changes"], json!(["A: 2 → 1"]));
    let drawing = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("assets/examples/frame/gusset.dxf");
    fs::copy(drawing, folder.join("gusset_s6_4pcs.dxf")).unwrap();
    let quote = shop(folder, "quote gusset_s6_4pcs.dxf --time 1 --set customer=Acme --out quote.xlsx");
    assert!(quote["rows"][0]["quantity"] == 4 && quote["sums"]["total"].as_f64().unwrap() > 500.0, "{quote}");
    assert_eq!(shop(folder, "order-quote Q-000001 --order 21")["order"], "21");
    assert_eq!(shop(folder, "cancel 21")["rows"][0]["state"], "cancelled");
    shop(folder, "restore friday.db");
    assert_eq!(shop(folder, "queue")["sums"]["waiting"], 3);
    assert_eq!(shop(folder, "backups")["total"], 2);
}

#[test]
fn a_new_shop_is_announced_and_a_password_is_never_repeated() {
    let folder = tempfile::tempdir().unwrap();
    let said = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_raskroy"));
        let output =
            command.current_dir(folder.path()).args(["--lang", "en"]).args(arguments.split(' ')).output().unwrap();
        String::from_utf8_lossy(&output.stderr).into_owned()
    };
    for address in ["postgress://ivan:secret@localhost/shop", "\"postgres://ivan:secret@localhost/shop?sslmode=x\""] {
        for arguments in ["--db ? shop list stock", "shop list ?", "run ?", "--db other.db shop copy x ?"] {
            let text = said(&arguments.replace('?', address));
            assert!(text.contains("raskroy: ") && !text.contains("secret"), "{text}");
        }
    }
    assert!(said("--db postgress://localhost/shop shop list stock").contains("postgres://user@host:5432/database"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    assert!(
        said("--db shpo.db shop list stock").contains("no shop at shpo.db")
            && said("--db shpo.db shop list stock").is_empty()
    );
}
