//! The subcommands of `raskroy shop` and their arguments.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, Command, value_parser};

use super::super::{order, path_argument};
use super::week;
use crate::shop::register::CAUSES;
use crate::shop::{Paper, Register};
use crate::text::{Language, tr};

fn text(id: &'static str, value_name: &'static str) -> Arg {
    Arg::new(id).value_name(value_name)
}

fn flag(id: &'static str, help: String) -> Arg {
    Arg::new(id).long(id).action(ArgAction::SetTrue).help(help)
}

fn register() -> Arg {
    text("register", "REGISTER")
        .required(true)
        .value_parser(PossibleValuesParser::new(Register::ALL.iter().map(|register| register.name())))
}

fn subject(command: Command, language: Language) -> Command {
    command
        .arg(text("item", "DESIGNATION").long("item").help(tr!(language, "cli-shop-item-option")))
        .arg(
            text("order", "NUMBER")
                .long("order")
                .action(ArgAction::Append)
                .help(tr!(language, "cli-shop-order-option")),
        )
        .arg(text("plan", "PLAN").long("plan").help(tr!(language, "cli-shop-plan")))
        .group(ArgGroup::new("subject").args(["item", "order", "plan"]).required(true))
}

pub(in crate::cli) fn command(language: Language) -> Command {
    let new = |name: &'static str, about: String| Command::new(name).about(about);
    let table = |name, about| new(name, about).arg(table_file(language));
    let fields = || text("fields", "KEY=VALUE").action(ArgAction::Append);
    let orders = || text("order", "ORDER").action(ArgAction::Append).required(true);
    let plan = || text("plan", "PLAN").required(true).help(tr!(language, "cli-shop-plan"));
    let count = |id: &'static str| text(id, "N").long(id).value_parser(value_parser!(usize));
    let booking = |name, about| new(name, about).arg(plan()).arg(flag("receive", tr!(language, "cli-shop-receive")));
    let kinds = ["bom"]
        .into_iter()
        .chain(Register::ALL.iter().filter(|register| register.takes_new_rows()).map(|register| register.name()));
    Command::new("shop")
        .about(tr!(language, "cli-shop"))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .arg(flag("json", tr!(language, "cli-shop-json")).global(true))
        .subcommands([
            table("list", tr!(language, "cli-shop-list"))
                .args([
                    register(),
                    fields().help(tr!(language, "cli-shop-filters")),
                    text("search", "WORDS").long("search").help(tr!(language, "cli-shop-search-option")),
                ])
                .args([
                    text("sort", "KEY").long("sort").help(tr!(language, "cli-shop-sort-option")),
                    flag("descending", tr!(language, "cli-shop-descending")),
                    count("limit").help(tr!(language, "cli-shop-limit-option")),
                    count("offset").help(tr!(language, "cli-shop-offset-option")),
                ]),
            new("set", tr!(language, "cli-shop-set")).args([register(), fields().required(true)]),
            new("delete", tr!(language, "cli-shop-delete")).args([register(), fields().required(true)]),
            new("import", tr!(language, "cli-shop-import"))
                .arg(text("kind", "KIND").required(true).value_parser(PossibleValuesParser::new(kinds)))
                .arg(path_argument("file", "FILE").required(true))
                .arg(text("order", "NUMBER").long("order").help(tr!(language, "cli-shop-import-order")))
                .arg(text("into", "DESIGNATION").long("into").help(tr!(language, "cli-shop-import-into")))
                .arg(text("sheet", "NAME").long("sheet").help(tr!(language, "table-choose-sheet")))
                .arg(flag("again", tr!(language, "table-again")))
                .arg(flag("preview", tr!(language, "cli-shop-preview"))),
            new("keep-parts", tr!(language, "cli-shop-keep-parts")).arg(path_argument("file", "JOB").required(true)),
            table("tree", tr!(language, "cli-shop-tree")).arg(text("item", "DESIGNATION").required(true)),
            table("route", tr!(language, "cli-shop-route")).arg(text("item", "DESIGNATION").required(true)),
            new("move", tr!(language, "cli-shop-move"))
                .arg(text("movement", "MOVEMENT").required(true).value_parser([
                    "receipt",
                    "reserve",
                    "release",
                    "write-off",
                ]))
                .args([
                    text("lot", "LOT").required(true),
                    text("count", "N").required(true).value_parser(value_parser!(u32)),
                ])
                .arg(note(language)),
            table("batches", tr!(language, "cli-shop-batches")).arg(orders()),
            new("jobs", tr!(language, "cli-shop-jobs")).args([
                orders(),
                path_argument("out", "DIR").long("out").required(true),
                count("batch").help(tr!(language, "cli-shop-batch-option")),
                text("machine", "NAME").long("machine").help(tr!(language, "cli-shop-machine-option")),
            ]),
            booking("reserve", tr!(language, "cli-shop-reserve")),
            booking("accept", tr!(language, "cli-shop-accept")),
            new("reverse", tr!(language, "cli-shop-reverse")).arg(text("plan", "NUMBER").required(true)),
            new("save", tr!(language, "cli-shop-save")).arg(plan()),
            new("extract", tr!(language, "cli-shop-extract"))
                .args([text("plan", "NUMBER").required(true), path_argument("out", "FILE").long("out").required(true)]),
            subject(table("norms", tr!(language, "cli-shop-norms")), language),
            table("balance", tr!(language, "cli-shop-balance")).arg(plan()),
            table("buy", tr!(language, "cli-shop-buy"))
                .args(week::request_arguments(language))
                .arg(flag("by-day", tr!(language, "cli-week-by-day"))),
            table("spares", tr!(language, "cli-shop-spares")),
            table("trace", tr!(language, "cli-shop-trace")).arg(text("name", "NAME")),
            table("turnover", tr!(language, "cli-shop-turnover")).args([
                text("from", "DATE").long("from").help(tr!(language, "cli-shop-from")),
                text("to", "DATE").long("to").help(tr!(language, "cli-shop-to")),
            ]),
            table("costs", tr!(language, "cli-shop-charges")).arg(text("plan", "NUMBER").required(true)),
            table("history", tr!(language, "cli-shop-history")).arg(flag("daily", tr!(language, "cli-shop-daily"))),
            subject(new("document", tr!(language, "cli-shop-document")), language)
                .arg(
                    text("paper", "DOCUMENT")
                        .required(true)
                        .value_parser(PossibleValuesParser::new(Paper::ALL.iter().map(|paper| paper.name()))),
                )
                .arg(path_argument("out", "FILE.pdf").long("out").required(true)),
            new("labels", tr!(language, "cli-shop-labels")).args([
                text("lot", "LOT").action(ArgAction::Append).required(true),
                path_argument("out", "FILE.pdf").long("out").required(true),
            ]),
        ])
        .subcommands(week::commands(language))
        .subcommands(work(language))
        .subcommands(quotes(language))
        .subcommands(keeping(language))
}

fn note(language: Language) -> Arg {
    text("note", "TEXT").long("note").help(tr!(language, "cli-shop-note-option"))
}

fn table_file(language: Language) -> Arg {
    path_argument("out", "FILE").long("out").help(tr!(language, "cli-shop-out"))
}

fn work(language: Language) -> [Command; 10] {
    let number = || text("plan", "NUMBER").required(true);
    let count = || text("count", "N").value_parser(value_parser!(u32));
    let sheets = || {
        [
            number(),
            text("layout", "N")
                .long("layout")
                .value_parser(value_parser!(usize))
                .help(tr!(language, "cli-shop-layout")),
            text("lot", "LOT").long("lot").help(tr!(language, "cli-shop-lot")),
            count().long("count").help(tr!(language, "cli-shop-count-option")),
        ]
    };
    let causes = CAUSES.iter().map(|cause| cause.0).collect::<Vec<_>>().join(", ");
    [
        Command::new("queue").about(tr!(language, "cli-shop-queue")).args([
            text("machine", "NAME").long("machine").help(tr!(language, "cli-shop-machine-option")),
            table_file(language),
        ]),
        Command::new("cut")
            .about(tr!(language, "cli-shop-cut"))
            .args(sheets())
            .arg(text("used", "LOT").long("used").help(tr!(language, "cli-shop-used"))),
        Command::new("send-back").about(tr!(language, "cli-shop-send-back")).args(sheets()),
        Command::new("lock")
            .about(tr!(language, "cli-week-lock"))
            .args(sheets())
            .arg(flag("undo", tr!(language, "week-unlock"))),
        Command::new("spoil").about(tr!(language, "cli-shop-spoil")).args([
            number(),
            text("part", "DESIGNATION").required(true),
            count().required(true),
            text("cause", "CAUSE").long("cause").required(true).help(causes),
            note(language),
        ]),
        Command::new("unspoil").about(tr!(language, "cli-shop-unspoil")).arg(text("record", "NUMBER").required(true)),
        Command::new("timed").about(tr!(language, "cli-shop-timed")).args([
            text("plan", "PLAN").required(true).help(tr!(language, "cli-shop-plan")),
            text("minutes", "MINUTES").required(true).help(tr!(language, "cli-shop-timed-minutes")),
            text("sheet", "N")
                .long("sheet")
                .value_parser(value_parser!(u32).range(1..))
                .help(tr!(language, "cli-shop-timed-sheet")),
        ]),
        Command::new("measure").about(tr!(language, "cli-shop-measure")).args([
            text("lot", "LOT").required(true),
            text("length", "LENGTH").required_unless_present_any(["step", "sides"]),
            text("width", "WIDTH"),
            Arg::new("step")
                .long("step")
                .value_names(["LENGTH", "WIDTH"])
                .action(ArgAction::Append)
                .conflicts_with("length")
                .help(tr!(language, "cli-shop-step")),
            Arg::new("sides")
                .long("sides")
                .value_names(["BOTTOM", "RIGHT", "TOP", "LEFT", "DIAGONAL"])
                .conflicts_with_all(["length", "step"])
                .help(tr!(language, "cli-shop-sides")),
            note(language),
        ]),
        Command::new("count")
            .about(tr!(language, "cli-shop-count"))
            .args([text("fields", "LOT=N").action(ArgAction::Append).required(true), note(language)]),
        Command::new("cancel")
            .about(tr!(language, "cli-shop-cancel"))
            .args([text("order", "ORDER").required(true), flag("undo", tr!(language, "store-resume-order"))]),
    ]
}

fn quotes(language: Language) -> [Command; 3] {
    let number = || text("quote", "NUMBER").required(true);
    [
        Command::new("quote").about(tr!(language, "cli-shop-quote")).args(order::source_arguments(language)).args([
            text("machine", "NAME")
                .long("machine")
                .conflicts_with("like")
                .help(tr!(language, "cli-shop-machine-option")),
            text("fields", "KEY=VALUE").long("set").action(ArgAction::Append).help(tr!(language, "cli-shop-quote-set")),
            text("time", "SECONDS")
                .long("time")
                .value_parser(value_parser!(u64).range(1..=3600))
                .help(tr!(language, "cli-shop-quote-time")),
            table_file(language),
        ]),
        Command::new("prices").about(tr!(language, "cli-shop-prices")).args([number(), table_file(language)]),
        Command::new("order-quote")
            .about(tr!(language, "cli-shop-order-quote"))
            .args([number(), text("order", "NUMBER").long("order").help(tr!(language, "cli-shop-order-number"))]),
    ]
}

fn keeping(language: Language) -> [Command; 4] {
    [
        Command::new("backup").about(tr!(language, "cli-shop-backup")).arg(path_argument("file", "FILE")),
        Command::new("backups").about(tr!(language, "cli-shop-backups")),
        Command::new("restore")
            .about(tr!(language, "cli-shop-restore"))
            .arg(path_argument("file", "FILE").required(true)),
        Command::new("copy").about(tr!(language, "cli-shop-copy")).args([
            path_argument("file", "FILE|URL").required(true),
            flag("replace", tr!(language, "cli-shop-replace")),
        ]),
    ]
}
