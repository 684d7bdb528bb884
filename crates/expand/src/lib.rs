//! Expression to series: the working order, the functions, their corrections, and limits.
//!
//! Each module uses only those before it: `request`, `answer`, `graph`, `engine`, `scale`, `cuts`, `solve`, `fast`, `rules`, `multiseries`,
//! `several`, `queries`.

mod answer;
mod cuts;
mod engine;
mod fast;
mod graph;
mod multiseries;
mod queries;
mod request;
mod rules;
mod scale;
mod several;
mod solve;

pub use answer::{
    Case, Conditional, Defined, Expansion, Listed, Multiseries, Operation, Part, SeriesValue, Term, base_at, decimal,
    has_multiseries, has_stored, operation, simplify, without_remainders,
};
pub use branchwise_branch::{Correction, monomial};
pub use queries::{Equations, Solutions, Unknown, asymptotic, limit, pade, residue, series};
pub use request::{Extent, Fault, Form, Over, Request, angle_of_infinity};
pub use several::{MultivariateRequest, MultivariateSeries, Orders};

#[cfg(test)]
mod tests {
    use std::path::Path;

    const ORDER: [&str; 12] = [
        "request",
        "answer",
        "graph",
        "engine",
        "scale",
        "cuts",
        "solve",
        "fast",
        "rules",
        "multiseries",
        "several",
        "queries",
    ];

    /// The code of a module and those in it, without tests.
    fn code(path: &Path) -> String {
        let own = std::fs::read_to_string(path.with_extension("rs")).unwrap();
        let inner = std::fs::read_dir(path).into_iter().flatten().map(|entry| entry.unwrap().path());
        let inner = inner
            .filter(|file| file.is_file() && !file.ends_with("tests.rs"))
            .map(|file| code(&file.with_extension("")));
        own.split("#[cfg(test)]\nmod tests {").take(1).map(str::to_owned).chain(inner).collect()
    }

    #[test]
    fn each_module_uses_only_those_before_it() {
        for (place, module) in ORDER.iter().enumerate() {
            let code = code(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module));
            for path in code.split("crate::").skip(1) {
                let names =
                    path.strip_prefix('{').map_or(path.split([':', ';']).next(), |group| group.split('}').next());
                for name in names.unwrap().split(", ") {
                    assert!(ORDER[..=place].contains(&name), "{module} uses {name}");
                }
            }
        }
    }
}
