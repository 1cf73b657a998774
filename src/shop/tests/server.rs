//! Reaching a server: encryption, refusals, and schemas. All but the first run from `.ci/postgres`.

use std::io::{Read, Write};
use std::net::TcpListener;

use super::*;

fn cause(address: &str) -> String {
    Shop::open(Path::new(address)).unwrap_err().cause().key().to_owned()
}

/// Gives each client that connects the same answer. Returns its address.
fn answering(answer: Vec<u8>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("postgres://cam@{}/shop", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut client in listener.incoming().flatten() {
            let _ = client.read(&mut [0; 1024]).and_then(|_| client.write_all(&answer));
        }
    });
    address
}

#[test]
fn a_refusal_is_worded_from_its_code_whatever_the_servers_language() {
    for (code, key) in
        [("3D000", "shop-no-database"), ("28P01", "shop-login-refused"), ("XX000", "shop-server-refused")]
    {
        let fields = format!("SВАЖНО\0C{code}\0Mотказано\0\0");
        let fields = encoding_rs::WINDOWS_1251.encode(&fields).0;
        let answer = [b"E", &(fields.len() as u32 + 4).to_be_bytes()[..], &fields].concat();
        let error = Shop::open(Path::new(&format!("{}?sslmode=disable", answering(answer)))).unwrap_err();
        assert!(error.cause().key() == key && !error.to_string().contains('\u{fffd}'), "{error}");
    }
    assert_eq!(cause(&format!("{}?sslmode=require", answering(b"N".to_vec()))), "shop-tls-not-offered");
}

fn is_encrypted(address: &str) -> bool {
    let shop = Shop::open(Path::new(address)).unwrap();
    shop.connection.one("SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()", params![]).unwrap()
}

/// The server's certificate is signed by `root`, for the name `localhost` alone. `stranger` has signed nothing.
fn root_file(name: &str) -> String {
    format!("{}/{name}.crt", std::env::var("RASKROY_TEST_CERTIFICATES").unwrap())
}

#[test]
#[ignore = "needs a server"]
fn each_mode_encrypts_and_checks_what_it_does_in_libpq() {
    let by_number = new_on_server().unwrap().display().to_string();
    let by_name = by_number.replace("127.0.0.1", "localhost");
    let modes = ["", "?sslmode=disable", "?sslmode=allow", "?sslmode=prefer", "?sslmode=require"];
    assert_eq!(modes.map(|mode| is_encrypted(&format!("{by_number}{mode}"))), [true, false, false, true, true]);
    let with = |address: &str, mode: &str, root: &str| format!("{address}?sslmode={mode}&sslrootcert={root}");
    assert!(is_encrypted(&with(&by_number, "verify-ca", &root_file("root"))));
    assert!(is_encrypted(&with(&by_name, "verify-full", &root_file("root"))));
    assert_eq!(cause(&with(&by_number, "verify-full", &root_file("root"))), "shop-tls-name");
    for mode in ["require", "verify-ca", "verify-full"] {
        assert_eq!(cause(&with(&by_name, mode, &root_file("stranger"))), "shop-tls-untrusted");
    }
    assert_eq!(cause(&with(&by_name, "verify-full", "system")), "shop-tls-untrusted");
    let plain = Shop::open(Path::new(&with(&by_name, "prefer", &root_file("stranger")))).unwrap();
    assert_eq!(notices(&plain), ["shop-tls-given-up"]);
}

#[test]
#[ignore = "needs a server"]
fn a_user_who_is_admitted_only_one_way_is_connected_that_way() {
    let address = new_on_server().unwrap().display().to_string();
    let place = address.split_once('@').unwrap().1;
    for (user, mode, encrypted) in [("only_tls", "allow", true), ("only_plain", "prefer", false)] {
        on_server(&format!("CREATE ROLE {user} LOGIN SUPERUSER PASSWORD 'p'"));
        assert_eq!(is_encrypted(&format!("postgres://{user}:p@{place}?sslmode={mode}")), encrypted);
    }
    assert_eq!(cause(&format!("postgres://only_tls:p@{place}?sslmode=disable")), "shop-login-not-admitted");
}

#[test]
#[ignore = "needs a server"]
fn the_owner_of_a_ready_made_schema_makes_a_shop_in_it() {
    let name = fresh_name();
    on_server(&format!("CREATE DATABASE {name}"));
    on_server(&format!("CREATE ROLE {name} LOGIN PASSWORD 'p'"));
    let as_admin = format!("{}/{name}", server().unwrap());
    let address = format!("postgres://{name}:p@{}", as_admin.split_once('@').unwrap().1);
    assert_eq!(cause(&address), "shop-no-right");
    let mut admin = postgres::Client::connect(&as_admin, postgres::NoTls).unwrap();
    admin.batch_execute(&format!("CREATE SCHEMA raskroy AUTHORIZATION {name}")).unwrap();
    assert!(!grades(&Shop::open(Path::new(&address)).unwrap()).is_empty());
}

#[test]
#[ignore = "needs a server"]
fn each_shop_has_its_own_backups_however_its_address_is_written() {
    let name = fresh_name();
    let server = server().unwrap();
    for spelling in ["_a", "-a"] {
        on_server(&format!("CREATE DATABASE \"{name}{spelling}\""));
    }
    Shop::open(Path::new(&format!("{server}/?dbname={name}_a"))).unwrap().backups().now().unwrap();
    let count = |rest: String| Backups::list(Some(Path::new(&format!("{server}/{rest}")))).unwrap().len();
    assert_eq!([format!("{name}_a"), format!("{name}-a"), format!("?dbname={name}-a")].map(count), [1, 0, 0]);
}
