//! Gives the shared library the name under which `install` puts it.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        // The library's threads outlive its sessions, so it is never unloaded.
        Ok("linux") => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libbranchwise.so.0,-z,nodelete"),
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libbranchwise.0.dylib"),
        _ => {}
    }
}
