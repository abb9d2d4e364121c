//! Keeps the module mapped once it is loaded. An engine that quits from a signal handler unloads it without having
//! been able to stop its threads. On Windows `src/resident.rs` does this.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|os| os == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }
}
