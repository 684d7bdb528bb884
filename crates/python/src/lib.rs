//! The native part of the Python package: a session and its answers. The package's API is written in Python.

#![cfg(feature = "extension")]

mod nodes;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use branchwise::{Error, ErrorKind, Expr};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use nodes::Node;

thread_local! {
    /// What a signal handler raised while this thread waited for a computation.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

fn is_signalled() -> bool {
    let raised = Python::try_attach(|py| py.check_signals()).and_then(Result::err);
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// Runs `work` with the GIL released, and turns its failure into the package's exception.
fn released<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let outcome = py.detach(work);
    if let Some(raised) = RAISED.take() {
        return Err(raised);
    }
    outcome.or_else(|error| {
        let class = match error.kind() {
            ErrorKind::Syntax => "ParseError",
            ErrorKind::Invalid => "InvalidError",
            ErrorKind::Undefined => "UndefinedError",
            ErrorKind::Undecided => "UndecidedError",
            ErrorKind::Unsupported => "UnsupportedError",
            ErrorKind::Limit => "LimitError",
            ErrorKind::Interrupted => "TimeLimitError",
            _ => "Error",
        };
        let class = py.import("branchwise._errors")?.getattr(class)?;
        Err(PyErr::from_value(class.call1((error.to_string(), error.help()))?))
    })
}

#[pyclass(module = "branchwise._native")]
struct Session(branchwise::Session);

#[pymethods]
impl Session {
    #[new]
    fn new(digits: u32, timeout: Option<f64>, threads: usize, limits: BTreeMap<String, u64>) -> PyResult<Self> {
        let mut session = branchwise::Session::new();
        let (settings, timeout) = (&mut session.settings, timeout.map(Duration::try_from_secs_f64).transpose());
        settings.timeout = timeout.map_err(|_| PyValueError::new_err("timeout must be a number of seconds"))?;
        (settings.digits, settings.threads) = (digits, threads);
        for (name, value) in limits {
            settings.set_limit(name.parse().map_err(|error: Error| PyValueError::new_err(error.to_string()))?, value);
        }
        settings.cancel_when(is_signalled);
        Ok(Self(session))
    }

    fn run(&mut self, py: Python, source: &str) -> PyResult<Answer> {
        released(py, || self.0.run(source).map(Answer))
    }

    /// The expression, not worked out.
    fn hold(&self, py: Python, nodes: Vec<Node>) -> PyResult<Answer> {
        released(py, || Ok(Answer(nodes::build(&nodes, &self.0)?.into())))
    }

    fn evaluate(&mut self, py: Python, nodes: Vec<Node>) -> PyResult<Answer> {
        released(py, || self.0.evaluate(&nodes::build(&nodes, &self.0)?).map(Answer))
    }

    fn call(
        &mut self,
        py: Python,
        name: &str,
        arguments: Vec<PyRef<Answer>>,
        options: Vec<(String, Vec<Node>)>,
    ) -> PyResult<Answer> {
        let arguments: Vec<_> = arguments.iter().map(|answer| answer.0.clone()).collect();
        released(py, || {
            let options = options.iter().map(|(key, nodes)| Ok((key.as_str(), nodes::build(nodes, &self.0)?)));
            let options: Vec<_> = options.collect::<Result<_, Error>>()?;
            self.0.call(name, &arguments, &options).map(Answer)
        })
    }
}

#[pyclass(module = "branchwise._native", frozen)]
struct Answer(branchwise::Answer);

#[pymethods]
impl Answer {
    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn caveats(&self) -> Vec<String> {
        self.0.caveats()
    }

    fn with_caveats(&self, caveats: Vec<String>) -> Answer {
        Answer(self.0.with_caveats(caveats))
    }

    fn render(&self, py: Python, format: &str) -> PyResult<String> {
        released(py, || self.0.render(format.parse()?))
    }

    fn item(&self, py: Python, index: usize) -> PyResult<Option<Answer>> {
        released(py, || Ok(self.0.item(index)?.map(Answer)))
    }

    fn expression(&self, py: Python) -> PyResult<Vec<Node>> {
        released(py, || Ok(nodes::flatten(&self.0.to_expr()?)))
    }

    fn operand(&self, py: Python) -> PyResult<Vec<Node>> {
        released(py, || Ok(nodes::flatten(&self.0.operand()?)))
    }

    /// For a series, the list of [exponent, factor*coefficient] for each term.
    fn terms(&self, py: Python) -> PyResult<Option<Vec<Node>>> {
        let Some(series) = self.0.to_series() else { return Ok(None) };
        released(py, || {
            let pairs =
                series.terms().map(|term| Expr::apply("List", [term.exponent.into(), term.factor * term.coefficient]));
            Ok(Some(nodes::flatten(&Expr::apply("List", pairs.collect::<Result<Vec<_>, _>>()?)?)))
        })
    }
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Session>()?;
    module.add_class::<Answer>()
}
