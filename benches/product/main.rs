//! Speed of the whole product. `cargo bench` runs every part; `cargo bench -- NAME` runs those named.

mod blanking;
mod drawings;
mod formats;
mod heat;
mod nesting;
mod orders;
mod posts;
mod replay;
mod scaling;
mod seats;
mod shop;
mod week;
#[cfg(feature = "window")]
mod window;

/// As in the program.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const PARTS: &[(&str, fn())] = &[
    ("nesting", nesting::run),
    ("scaling", scaling::run),
    ("heat", heat::run),
    ("drawings", drawings::run),
    ("formats", formats::run),
    ("shop", shop::run),
    ("seats", seats::run),
    ("week", week::run),
    ("bars", blanking::bars),
    ("shears", blanking::shears),
    ("stamping", blanking::stamping),
    ("posts", posts::run),
    ("replay", replay::run),
    #[cfg(feature = "window")]
    ("window", window::run),
    #[cfg(feature = "window")]
    ("lists", window::lists),
    #[cfg(feature = "window")]
    ("playback", window::playback),
    #[cfg(feature = "window")]
    ("desk", window::desk),
];

/// The most that this process has held so far, where the system tells.
fn peak_memory() -> String {
    peak_memory_of("self").unwrap_or_else(|| "? MB".to_owned())
}

fn peak_memory_of(process: &str) -> Option<String> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    peak.map(|kilobytes: u64| format!("{} MB", kilobytes >> 10))
}

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in PARTS.iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name)) {
        println!("== {name}");
        run();
    }
}
