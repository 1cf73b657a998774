//! Values on their way into a statement and out of it.

use std::rc::Rc;

use rusqlite::types::{FromSql, ToSql, ToSqlOutput, Value};

use crate::shop::database::failure::{Failure, Outcome};

/// The values of a statement's marks: a tuple, an array or a list.
pub(in crate::shop) trait Params {
    fn into_values(self) -> Vec<Value>;
}

/// A server would keep a NaN that a file does not, and refuse a NUL that a file keeps.
fn stored(value: &dyn ToSql) -> Value {
    let value = match value.to_sql() {
        Ok(ToSqlOutput::Borrowed(value)) => value.try_into().unwrap_or(Value::Null),
        Ok(ToSqlOutput::Owned(value)) => value,
        _ => Value::Null,
    };
    match value {
        Value::Real(number) if number.is_nan() => Value::Null,
        Value::Text(text) if text.contains('\0') => Value::Text(text.replace('\0', " ")),
        other => other,
    }
}

impl Params for () {
    fn into_values(self) -> Vec<Value> {
        Vec::new()
    }
}

impl<T: ToSql, const COUNT: usize> Params for [T; COUNT] {
    fn into_values(self) -> Vec<Value> {
        self.iter().map(|value| stored(value)).collect()
    }
}

impl Params for &[&dyn ToSql] {
    fn into_values(self) -> Vec<Value> {
        self.iter().map(|value| stored(*value)).collect()
    }
}

impl Params for Vec<Value> {
    fn into_values(self) -> Vec<Value> {
        self.iter().map(|value| stored(value)).collect()
    }
}

/// One row of a result.
pub(in crate::shop) struct Cells {
    pub names: Rc<[String]>,
    pub values: Vec<Value>,
}

impl Cells {
    pub fn get<T: FromSql>(&self, at: usize) -> Outcome<T> {
        let value = self.values.get(at).ok_or_else(|| Failure::Damaged(format!("no column {at}")))?;
        T::column_result(value.into()).map_err(|error| Failure::Damaged(format!("{}: {error}", self.names[at])))
    }

    pub fn named<T: FromSql>(&self, name: &str) -> Outcome<T> {
        let at = self.names.iter().position(|own| own == name);
        self.get(at.ok_or_else(|| Failure::Damaged(format!("no column {name}")))?)
    }
}

/// What a row is read as: a tuple, or the value of its only column.
pub(in crate::shop) trait FromCells: Sized {
    fn from_cells(cells: Cells) -> Outcome<Self>;
}

impl FromCells for Cells {
    fn from_cells(cells: Cells) -> Outcome<Self> {
        Ok(cells)
    }
}

macro_rules! single {
    ($($kind:ty),+) => {$(
        impl FromCells for $kind {
            fn from_cells(cells: Cells) -> Outcome<Self> {
                cells.get(0)
            }
        }
    )+};
}
single!(bool, i64, f64, String, Option<f64>, Option<String>);

macro_rules! tuples {
    ($(($($at:tt $kind:ident),+))+) => {$(
        impl<$($kind: ToSql),+> Params for ($($kind,)+) {
            fn into_values(self) -> Vec<Value> {
                vec![$(stored(&self.$at)),+]
            }
        }

        impl<$($kind: FromSql),+> FromCells for ($($kind,)+) {
            fn from_cells(cells: Cells) -> Outcome<Self> {
                Ok(($(cells.get::<$kind>($at)?,)+))
            }
        }
    )+};
}
tuples! {
    (0 A, 1 B)
    (0 A, 1 B, 2 C)
    (0 A, 1 B, 2 C, 3 D)
    (0 A, 1 B, 2 C, 3 D, 4 E)
    (0 A, 1 B, 2 C, 3 D, 4 E, 5 F)
}
