mod database;

use super::*;
use crate::model::Job;

/// `key=value` pairs with `;` between.
fn record(fields: &str) -> Record {
    fields.split(';').filter_map(|field| field.split_once('=')).collect()
}

fn put(shop: &Shop, register: Register, rows: &[&str]) {
    shop.put_all(register, rows.iter().map(|fields| record(fields))).unwrap();
}

/// One column of the rows that a query finds.
fn found(shop: &Shop, register: Register, query: &Query, key: &str) -> Vec<String> {
    let grid = shop.list(register, query).unwrap();
    (0..grid.rows.len()).map(|row| grid.cell(row, key).to_string().trim_matches('"').to_owned()).collect()
}

/// Everything that the user can see.
fn contents(shop: &Shop) -> Vec<serde_json::Value> {
    Register::ALL.iter().map(|register| shop.list(*register, &Query::default()).unwrap().to_json()).collect()
}

#[track_caller]
fn refusal<T: std::fmt::Debug>(result: Result<T>) -> String {
    result.unwrap_err().to_string()
}
