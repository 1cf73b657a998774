//! Norms and the balance of metal, as tables.

use crate::model::Plan;
use crate::shop::Grid;
use crate::shop::database::grid::{Ratio, cells};
use crate::shop::database::register::{BASES, Basis, Column, QUANTITY, column};
use crate::shop::orders::batches::material_name;
use crate::shop::paperwork::norms::{CuttingNorm, Norm};
use crate::shop::store::balance::{Balance, Masses};
use crate::text::msg;

const NORMS: [Column; 20] = [
    column!("designation", "column-designation", Text),
    column!("name", "column-name", Text),
    column!("material", "column-material", Text),
    QUANTITY,
    column!("blank_kg", "column-blank-mass", Number(3)),
    column!("norm_kg", "column-norm", Number(3)),
    column!("net_norm_kg", "column-net-norm", Number(3)),
    column!("kim", "column-kim", Share),
    column!("net_kim", "column-net-kim", Share),
    column!("overall_kim", "column-overall-kim", Share),
    column!("finished_kg", "column-all-finished", Number(3)),
    column!("blanks_kg", "column-all-blanks", Number(3)),
    column!("metal_kg", "column-stock-mass", Number(3)),
    column!("net_metal_kg", "column-net-metal", Number(3)),
    column!("minutes", "column-minutes-each", Number(2)),
    column!("cost", "column-cost-each", Money),
    column!("basis", "column-basis", Choice(BASES)),
    column!("gross_cost", "column-gross-cost-each", Money),
    column!("all_minutes", "column-minutes", Number(1)),
    column!("amount", "column-amount", Money),
];

pub(in crate::shop) fn of_norms(norms: &[Norm]) -> Grid {
    let row = |norm: &Norm| {
        let figure = |of: &dyn Fn(CuttingNorm) -> f64| norm.cutting.map(of);
        let count = norm.quantity as f64;
        cells![
            norm.designation.as_str(),
            norm.item.as_ref().map(|item| item.name.as_str()).filter(|name| !name.is_empty()),
            material_name(&norm.material),
            norm.quantity,
            figure(&|cut| cut.blank),
            figure(&|cut| cut.gross),
            figure(&|cut| cut.net),
            figure(&|cut| cut.blank / cut.gross),
            figure(&|cut| cut.blank / cut.net),
            norm.finished.zip(norm.cutting).map(|(finished, cut)| finished / cut.net),
            norm.cutting.and(norm.finished).map(|finished| finished * count),
            figure(&|cut| cut.blank * count),
            figure(&|cut| cut.gross * count),
            figure(&|cut| cut.net * count),
            norm.minutes(),
            norm.cost(),
            norm.cutting.map_or(Basis::Unknown, |cut| cut.basis).code(),
            norm.gross_cost(),
            norm.minutes().map(|each| each * count),
            norm.cost().map(|each| each * count),
        ]
    };
    let ratios = [
        Ratio { key: "kim", dividend: "blanks_kg", divisor: "metal_kg" },
        Ratio { key: "net_kim", dividend: "blanks_kg", divisor: "net_metal_kg" },
        Ratio { key: "overall_kim", dividend: "finished_kg", divisor: "net_metal_kg" },
    ];
    let mut grid = Grid::statement(msg!("shop-norms"), &NORMS, norms.iter().map(row)).summed(
        &["quantity", "finished_kg", "blanks_kg", "metal_kg", "net_metal_kg", "all_minutes", "amount"],
        &ratios,
    );
    // Programs read the totals of all pieces under the keys of one piece. People would take them for a piece's.
    for (key, of) in
        [("minutes", Norm::minutes as fn(&Norm) -> _), ("cost", Norm::cost), ("gross_cost", Norm::gross_cost)]
    {
        let whole = norms.iter().filter_map(|norm| Some(of(norm)? * norm.quantity as f64)).reduce(|a, b| a + b);
        grid.unshown_sums.extend(whole.map(|whole| (key, whole)));
    }
    grid
}

pub(in crate::shop) fn sheet_balance(plan: &Plan) -> Grid {
    const COLUMNS: [Column; 10] = [
        column!("layout", "column-layout", Count),
        column!("stock", "column-stock", Text),
        column!("sheets", "column-sheets", Count),
        column!("stock_kg", "column-stock-mass", Number(3)),
        column!("parts_kg", "column-parts-mass", Number(3)),
        column!("remnants_kg", "column-remnants-mass", Number(3)),
        column!("scrap_kg", "column-scrap-mass", Number(3)),
        column!("net_metal_kg", "column-net-metal", Number(3)),
        column!("kim", "column-kim", Share),
        column!("net_kim", "column-net-kim", Share),
    ];
    let rows = Balance::on_paper(plan).sheets.into_iter().map(|sheet| {
        let taken = &sheet.taken;
        let all = Masses::default().plus(&sheet.masses, taken.count);
        cells![
            taken.layout + 1,
            plan.layouts[taken.layout].stock.as_str(),
            taken.count,
            kg(all.stock),
            kg(all.parts),
            kg(all.remnants),
            kg(all.scrap()),
            kg(all.stock - all.remnants),
            all.kim(),
            all.net_kim()
        ]
    });
    Grid::statement(msg!("shop-sheet-balance"), &COLUMNS, rows).summed(
        &["sheets", "stock_kg", "parts_kg", "remnants_kg", "scrap_kg", "net_metal_kg"],
        &[
            Ratio { key: "kim", dividend: "parts_kg", divisor: "stock_kg" },
            Ratio { key: "net_kim", dividend: "parts_kg", divisor: "net_metal_kg" },
        ],
    )
}

fn kg(grams: i64) -> f64 {
    grams as f64 / 1000.0
}
