//! The subcommands of `raskroy shop` and their arguments.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, Command, value_parser};

use super::super::path_argument;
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
    let out = || path_argument("out", "FILE").long("out").help(tr!(language, "cli-shop-out"));
    let table = |name, about| new(name, about).arg(out());
    let fields = || text("fields", "KEY=VALUE").action(ArgAction::Append);
    let orders = || text("order", "ORDER").action(ArgAction::Append).required(true);
    let plan = || text("plan", "PLAN").required(true).help(tr!(language, "cli-shop-plan"));
    let count = |id: &'static str| text(id, "N").long(id).value_parser(value_parser!(usize));
    let booking = |name, about| new(name, about).arg(plan()).arg(flag("receive", tr!(language, "cli-shop-receive")));
    let kinds = ["bom"]
        .into_iter()
        .chain(Register::ALL.iter().filter(|register| register.table().is_editable()).map(|register| register.name()));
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
                .arg(text("note", "TEXT").long("note").help(tr!(language, "cli-shop-note-option"))),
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
            table("buy", tr!(language, "cli-shop-buy")).arg(orders()),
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
}
