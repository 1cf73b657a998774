//! One layer of queries over SQLite and PostgreSQL.
//!
//! Statements are written once, in the SQL that both read, with `:name` for a value. Rows are read into structs by the
//! names of their columns. `server` respells the few words that PostgreSQL lacks. Writers take turns on both, so ids are
//! simply the greatest plus one.

mod address;
mod cells;
mod certificates;
mod file;
mod login;
mod params;
mod server;
mod tls;

use std::cell::RefCell;
use std::path::Path;

pub(in crate::shop) use address::Address;
pub(crate) use address::looks_like_address;
pub(in crate::shop) use cells::{Cells, json_column, or_default};
pub(in crate::shop) use params::{Params, params};
pub(in crate::shop) use rusqlite::types::Value;

use serde::de::DeserializeOwned;

use self::params::{Bound, storable};
use self::server::Server;
use super::failure::{Failure, Outcome, require};
use crate::text::fold;
use crate::text::{Message, msg};

/// How long a writer waits for its turn, in seconds.
const PATIENCE: u64 = 20;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::shop) enum Access {
    /// To one state of the database.
    Read,
    /// Other writers wait, so what is read stays true until the end.
    Write,
}

enum Engine {
    File(rusqlite::Connection),
    Server(Box<RefCell<Server>>),
}

pub(in crate::shop) struct Connection {
    engine: Engine,
    /// What has been done beside what was asked. Those of a transaction go with it if it is rolled back.
    notices: RefCell<Vec<Message>>,
}

/// Rolled back unless it is committed.
pub(in crate::shop) struct Transaction<'a> {
    connection: &'a Connection,
    /// `None` once it is committed.
    earlier_notices: Option<usize>,
}

impl Transaction<'_> {
    pub fn commit(mut self) -> Outcome<()> {
        match &self.connection.engine {
            Engine::File(file) => file.execute_batch("COMMIT")?,
            Engine::Server(server) => server.borrow_mut().commit()?,
        }
        self.earlier_notices = None;
        Ok(())
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        if let Some(count) = self.earlier_notices {
            self.connection.notices.borrow_mut().truncate(count);
            // It fails only where the transaction has ended already.
            let _ = self.connection.batch("ROLLBACK");
        }
    }
}

impl Connection {
    fn new(engine: Engine) -> Self {
        Self { engine, notices: RefCell::default() }
    }

    /// `None` is a database in memory.
    pub fn to_file(path: Option<&Path>) -> Outcome<Self> {
        Ok(Self::new(Engine::File(file::open(path)?)))
    }

    pub fn to_server(address: &Address) -> Outcome<Self> {
        let mut server = Server::connect(address.clone())?;
        let notices = server.notice.take().into_iter().collect();
        Ok(Self { engine: Engine::Server(Box::new(RefCell::new(server))), notices: RefCell::new(notices) })
    }

    /// For what only a file has.
    pub fn file(&self) -> Option<&rusqlite::Connection> {
        match &self.engine {
            Engine::File(file) => Some(file),
            Engine::Server(_) => None,
        }
    }

    pub fn begin(&self, access: Access) -> Outcome<Transaction<'_>> {
        match &self.engine {
            Engine::File(file) => {
                file.execute_batch(if access == Access::Write { "BEGIN IMMEDIATE" } else { "BEGIN" })?
            }
            Engine::Server(server) => server.borrow_mut().begin(access)?,
        }
        Ok(Transaction { connection: self, earlier_notices: Some(self.notices.borrow().len()) })
    }

    /// Statements that take no values.
    pub fn batch(&self, sql: &str) -> Outcome<()> {
        match &self.engine {
            Engine::File(file) => Ok(file.execute_batch(sql)?),
            Engine::Server(server) => server.borrow_mut().batch(sql),
        }
    }

    /// Statements that make or change tables.
    pub fn define(&self, sql: &str) -> Outcome<()> {
        match &self.engine {
            Engine::File(_) => self.batch(sql),
            Engine::Server(_) => self.batch(&server::with_own_types(sql)),
        }
    }

    /// Hands over the rows one at a time. `take` must not use this connection.
    pub fn each(&self, sql: &str, params: Params, mut take: impl FnMut(Cells) -> Outcome<()>) -> Outcome<()> {
        self.run(Bound::new(sql, &params)?, &mut take).map(drop)
    }

    /// Returns how many rows it has changed.
    pub fn execute(&self, sql: &str, params: Params) -> Outcome<u64> {
        self.run(Bound::new(sql, &params)?, &mut |_| Ok(()))
    }

    fn run(&self, statement: Bound, take: &mut dyn FnMut(Cells) -> Outcome<()>) -> Outcome<u64> {
        match &self.engine {
            Engine::File(connection) => file::run(connection, &statement.sql, statement.values, take),
            Engine::Server(server) => server.borrow_mut().run(&statement.sql, statement.values, take),
        }
    }

    pub fn rows(&self, sql: &str, params: Params) -> Outcome<Vec<Cells>> {
        let mut rows = Vec::new();
        self.each(sql, params, |cells| {
            rows.push(cells);
            Ok(())
        })?;
        Ok(rows)
    }

    pub fn all<T: DeserializeOwned>(&self, sql: &str, params: Params) -> Outcome<Vec<T>> {
        self.rows(sql, params)?.iter().map(Cells::read).collect()
    }

    pub fn first<T: DeserializeOwned>(&self, sql: &str, params: Params) -> Outcome<Option<T>> {
        self.rows(sql, params)?.first().map(Cells::read).transpose()
    }

    /// The first row, which must be there.
    pub fn row(&self, sql: &str, params: Params) -> Outcome<Cells> {
        Ok(self.rows(sql, params)?.into_iter().next().ok_or_else(|| msg!("shop-no-row"))?)
    }

    pub fn one<T: DeserializeOwned>(&self, sql: &str, params: Params) -> Outcome<T> {
        self.row(sql, params)?.read()
    }

    pub fn exists(&self, sql: &str, params: Params) -> Outcome<bool> {
        self.one(&format!("SELECT EXISTS ({sql})"), params)
    }

    /// Adds a row under the next id, and returns that; `None` if a unique column has its value already.
    pub fn insert_new(&self, table: &str, columns: Params) -> Outcome<Option<i64>> {
        let names: String = columns.names().map(|name| format!(", \"{name}\"")).collect();
        let marks: String = columns.names().map(|name| format!(", :{name}")).collect();
        let sql = format!(
            "INSERT INTO {table} (id{names}) VALUES ((SELECT coalesce(max(id), 0) + 1 FROM {table}){marks})
             ON CONFLICT DO NOTHING RETURNING id"
        );
        self.first(&sql, columns)
    }

    pub fn insert(&self, table: &str, columns: Params) -> Outcome<i64> {
        self.insert_new(table, columns)?.ok_or_else(|| Failure::Damaged(format!("{table}: a row is there twice")))
    }

    /// Adds a row to a table that has no ids.
    pub fn insert_keyed(&self, table: &str, columns: Params) -> Outcome<()> {
        let names = columns.names().map(str::to_owned).collect();
        self.insert_rows(table, vec![Cells { names, values: columns.into_values() }])
    }

    /// Adds rows as they are, in one statement. They all have the same columns.
    pub fn insert_rows(&self, table: &str, rows: Vec<Cells>) -> Outcome<()> {
        let Some(first) = rows.first() else { return Ok(()) };
        let names = first.names.join("\", \"");
        let marks = format!("({})", vec!["?"; first.names.len()].join(", "));
        let sql = format!("INSERT INTO {table} (\"{names}\") VALUES {}", vec![marks; rows.len()].join(", "));
        let values = rows.into_iter().flat_map(|row| row.values).map(|value| storable(&value)).collect();
        self.run(Bound { sql, values }, &mut |_| Ok(()))?;
        Ok(())
    }

    /// Sets these columns in the row with this id, which must be there.
    pub fn update(&self, table: &str, id: i64, columns: Params) -> Outcome<()> {
        let settings: Vec<String> = columns.names().map(|name| format!("\"{name}\" = ?")).collect();
        let sql = format!("UPDATE {table} SET {} WHERE id = ?", settings.join(", "));
        let mut values = columns.into_values();
        values.push(id.into());
        let changed = self.run(Bound { sql, values }, &mut |_| Ok(()))?;
        require(changed > 0, || msg!("shop-no-row"))
    }

    /// SQL that tests whether `stored` holds `text` as [`fold::fold`] compares them. `bind` gives a value's mark.
    pub fn holds_text(&self, stored: &str, text: &str, bind: impl FnOnce(String) -> String) -> String {
        match self.engine {
            Engine::File(_) => format!("instr(fold({stored}), {}) > 0", bind(fold::fold(text))),
            Engine::Server(_) => format!("{stored} ~ {}", bind(server::pattern(text))),
        }
    }

    /// The server's login, or else the computer's.
    pub fn user(&self) -> Option<String> {
        match &self.engine {
            Engine::File(_) => ["USERNAME", "USER"].into_iter().find_map(|name| std::env::var(name).ok()),
            Engine::Server(server) => Some(server.borrow().user.clone()),
        }
    }

    /// Changes when another connection has changed the database.
    pub fn outside_changes(&self) -> Outcome<i64> {
        match &self.engine {
            Engine::File(_) => self.one("PRAGMA data_version", params![]),
            Engine::Server(server) => server.borrow_mut().changes_heard(),
        }
    }

    pub fn notify(&self, notice: Message) {
        self.notices.borrow_mut().push(notice);
    }

    pub fn take_notices(&self) -> Vec<Message> {
        self.notices.take()
    }
}

/// For `IN`, which a server refuses with an empty list. No row has the id 0.
pub(in crate::shop) fn id_list(ids: &[i64]) -> String {
    format!("(0{})", ids.iter().map(|id| format!(", {id}")).collect::<String>())
}
