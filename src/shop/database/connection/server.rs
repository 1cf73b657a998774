//! PostgreSQL.

use std::collections::HashMap;
use std::rc::Rc;
use std::sync::LazyLock;

use postgres::fallible_iterator::FallibleIterator;
use postgres::types::{FromSql, ToSql, Type};
use postgres::{Client, Statement};
use rusqlite::types::Value;

use super::address::Address;
use super::login::{log_in, require_version};
use super::{Access, Cells, PATIENCE};
use crate::shop::database::failure::{Outcome, require};
use crate::text::{Message, fold, msg};

/// The number of the lock that writers take in turn: "Raskroy" in ASCII.
const TURN: i64 = 0x0052_6173_6b72_6f79;
const MOST_STATEMENTS: usize = 400;
/// SQLite's words, with PostgreSQL's for them. The first two only steer SQLite's planner.
const SPELLINGS: [(&str, &str); 5] = [
    ("CROSS JOIN", "JOIN"),
    ("NOT INDEXED", ""),
    ("instr(", "strpos("),
    ("t.designation COLLATE NOCASE", "lower(t.designation)"),
    ("designation COLLATE NOCASE", "lower(designation)"),
];
/// Text compares by its bytes, as in a file, whatever the server's locale.
const TYPES: [(&str, &str); 4] =
    [(" INTEGER", " BIGINT"), (" REAL", " DOUBLE PRECISION"), (" TEXT", " TEXT COLLATE \"C\""), ("WITHOUT ROWID", "")];

pub(super) struct Server {
    address: Address,
    client: Client,
    statements: HashMap<String, Statement>,
    pub user: String,
    /// Why the connection is not encrypted, where that was tried and failed.
    pub notice: Option<Message>,
    is_listening: bool,
    changes_heard: i64,
}

impl Server {
    pub fn connect(address: Address) -> Outcome<Self> {
        let (mut client, notice) = log_in(&address)?;
        let facts = "SELECT session_user::text, current_setting('server_encoding'), current_setting('server_version')";
        let facts = client.query_one(facts, &[])?;
        let user = facts.try_get(0)?;
        let encoding: String = facts.try_get(1)?;
        require(encoding == "UTF8", || msg!("shop-server-encoding", encoding = &encoding))?;
        require_version(facts.try_get(2)?)?;
        // A seat that dies in its turn must not hold the others up for ever.
        client.batch_execute(&format!(
            "SET search_path = raskroy; SET lock_timeout = '{PATIENCE}s'; SET idle_in_transaction_session_timeout = '2min';
             SET jit = off; SET work_mem = '64MB'"
        ))?;
        Ok(Self { address, client, statements: HashMap::new(), user, notice, is_listening: false, changes_heard: 0 })
    }

    /// Between transactions nothing is lost with a connection, so it is made anew.
    fn reconnecting(&mut self, action: impl Fn(&mut Self) -> Outcome<()>) -> Outcome<()> {
        match action(self) {
            Err(failure) if failure.is_lost_connection() => {
                *self = Self { changes_heard: self.changes_heard + 1, ..Self::connect(self.address.clone())? };
                action(self)
            }
            done => done,
        }
    }

    pub fn begin(&mut self, access: Access) -> Outcome<()> {
        let sql = match access {
            Access::Read => "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY".to_owned(),
            Access::Write => format!("BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock({TURN})"),
        };
        self.reconnecting(|server| server.batch(&sql).inspect_err(|_| drop(server.batch("ROLLBACK"))))
    }

    /// After a failed statement COMMIT alone would roll back in silence. NOTIFY fails then.
    pub fn commit(&mut self) -> Outcome<()> {
        self.batch("NOTIFY raskroy; COMMIT").map_err(|failure| {
            if failure.is_lost_connection() {
                crate::Error::system(msg!("shop-lost-at-commit")).into()
            } else {
                failure
            }
        })
    }

    pub fn changes_heard(&mut self) -> Outcome<i64> {
        self.reconnecting(|server| {
            server.batch(if server.is_listening { "SELECT 1" } else { "LISTEN raskroy" })?;
            server.is_listening = true;
            server.changes_heard += server.client.notifications().iter().count()? as i64;
            Ok(())
        })?;
        Ok(self.changes_heard)
    }

    pub fn batch(&mut self, sql: &str) -> Outcome<()> {
        Ok(self.client.batch_execute(&respelt(sql, &SPELLINGS))?)
    }

    pub fn run(&mut self, sql: &str, values: Vec<Value>, take: &mut dyn FnMut(Cells) -> Outcome<()>) -> Outcome<u64> {
        let (sql, values) = with_own_marks(&respelt(sql, &SPELLINGS), &values);
        let statement = self.prepared(sql)?;
        let names: Rc<[String]> = statement.columns().iter().map(|column| column.name().to_owned()).collect();
        let mut rows = self.client.query_raw(&statement, values)?;
        while let Some(row) = rows.next()? {
            let cell = |at| row.try_get::<_, Option<Cell>>(at).map(|cell| cell.map_or(Value::Null, |cell| cell.0));
            take(Cells { names: names.clone(), values: (0..names.len()).map(cell).collect::<Result<_, _>>()? })?;
        }
        Ok(rows.rows_affected().unwrap_or(0))
    }

    fn prepared(&mut self, sql: String) -> Outcome<Statement> {
        if let Some(known) = self.statements.get(&sql) {
            return Ok(known.clone());
        }
        if self.statements.len() >= MOST_STATEMENTS {
            self.statements.clear();
        }
        let statement = self.client.prepare(&sql)?;
        self.statements.insert(sql, statement.clone());
        Ok(statement)
    }
}

fn respelt(sql: &str, spellings: &[(&str, &str)]) -> String {
    spellings.iter().fold(sql.to_owned(), |sql, (word, own)| sql.replace(word, own))
}

pub(super) fn with_own_types(sql: &str) -> String {
    respelt(sql, &TYPES)
}

/// Each mark gets the type of its value, so that the server infers none.
fn with_own_marks<'a>(sql: &str, values: &'a [Value]) -> (String, Vec<&'a dyn ToSql>) {
    let mut pieces = sql.split('?');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    let mut bound = Vec::new();
    for (value, rest) in values.iter().zip(pieces) {
        let typed: Option<(&dyn ToSql, &str)> = match value {
            Value::Integer(value) => Some((value, "int8")),
            Value::Real(value) => Some((value, "float8")),
            Value::Text(value) => Some((value, "text")),
            _ => None,
        };
        match typed {
            Some((value, kind)) => {
                bound.push(value);
                text += &format!("${}::{kind}", bound.len());
            }
            None => text += "NULL",
        }
        text += rest;
    }
    (text, bound)
}

/// A regular expression for all the spellings that fold to the same as `text`. It needs no locale.
pub(super) fn pattern(text: &str) -> String {
    static SPELT: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
        let mut spelt: HashMap<String, String> = HashMap::new();
        for letter in ' '..'\u{2300}' {
            *spelt.entry(fold::fold(&letter.to_string())).or_default() += &escaped(letter);
        }
        spelt
    });
    let class = |letter: char| SPELT.get(&letter.to_string()).map_or(escaped(letter), |all| format!("[{all}]"));
    fold::fold(text).chars().map(class).collect()
}

fn escaped(letter: char) -> String {
    format!("\\U{:08X}", u32::from(letter))
}

struct Cell(Value);

impl FromSql<'_> for Cell {
    fn from_sql(kind: &Type, bytes: &[u8]) -> Result<Self, Box<dyn std::error::Error + Sync + Send>> {
        Ok(Self(match *kind {
            Type::BOOL => bool::from_sql(kind, bytes)?.into(),
            Type::INT4 => i32::from_sql(kind, bytes)?.into(),
            Type::INT8 => i64::from_sql(kind, bytes)?.into(),
            Type::FLOAT8 => f64::from_sql(kind, bytes)?.into(),
            Type::TEXT => String::from_sql(kind, bytes)?.into(),
            Type::NUMERIC => decimal(bytes).ok_or("not a finite number")?,
            _ => Value::Null,
        }))
    }

    fn accepts(_: &Type) -> bool {
        true
    }
}

/// Sums and quotients of whole numbers come as decimals: four words of head, then digits to the base 10,000.
fn decimal(bytes: &[u8]) -> Option<Value> {
    const NEGATIVE: i16 = 0x4000;
    let words: Vec<i16> = bytes.as_chunks().0.iter().map(|word| i16::from_be_bytes(*word)).collect();
    let [_, weight, sign @ (0 | NEGATIVE), decimals, digits @ ..] = &words[..] else { return None };
    let digits: String = digits.iter().map(|digit| format!("{digit:04}")).collect();
    let sign = if *sign == NEGATIVE { "-" } else { "" };
    let number: f64 = format!("{sign}0.{digits}0e{}", 4 * (i32::from(*weight) + 1)).parse().ok()?;
    Some(if *decimals == 0 { Value::Integer(number as i64) } else { Value::Real(number) })
}
