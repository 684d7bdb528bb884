//! The native part of the Python package: a session and its answers. The package's API is written in Python.

#![cfg(feature = "extension")]

mod nodes;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use branchwise::num_complex::Complex64;
use branchwise::{Error, ErrorKind, Expr};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyInt, PyString};

use nodes::Node;

thread_local! {
    /// What a signal handler raised while this thread waited for a computation.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

fn is_signalled() -> bool {
    let raised = Python::try_attach(|py| py.check_signals()).and_then(Result::err);
    raised.map(|error| RAISED.set(Some(error))).is_some()
}

/// Runs `work` with the GIL released.
fn released<T: Send>(py: Python, work: impl FnOnce() -> Result<T, Error> + Send) -> PyResult<T> {
    let outcome = py.detach(work);
    if let Some(raised) = RAISED.take() {
        return Err(raised);
    }
    raising(py, outcome)
}

/// Turns a failure into the package's exception.
fn raising<T>(py: Python, outcome: Result<T, Error>) -> PyResult<T> {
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

    fn restore(&mut self, py: Python, data: Vec<Node>, caveats: Vec<String>) -> PyResult<Answer> {
        released(py, || Ok(Answer(self.0.restore(&nodes::build(&data, &[], &self.0)?)?.with_caveats(caveats))))
    }

    fn evaluate(&mut self, py: Python, nodes: Vec<Node>, operands: Vec<Answer>) -> PyResult<Answer> {
        let operands = Vec::from_iter(operands.into_iter().map(|operand| operand.0));
        released(py, || Ok(inheriting(self.0.evaluate(&nodes::build(&nodes, &operands, &self.0)?)?, &operands)))
    }

    /// If `is_written`, the name is followed by the first arguments, in brackets.
    #[pyo3(signature = (name, arguments, options, operands, is_written = false))]
    fn call(
        &mut self,
        py: Python,
        name: &str,
        arguments: Vec<Bound<PyAny>>,
        options: Vec<(String, Vec<Node>)>,
        operands: Vec<Answer>,
        is_written: bool,
    ) -> PyResult<Answer> {
        let arguments = arguments.iter().map(Argument::of).collect::<PyResult<Vec<_>>>()?;
        let operands = Vec::from_iter(operands.into_iter().map(|operand| operand.0));
        released(py, || {
            let build = |nodes: &[Node]| nodes::build(nodes, &operands, &self.0);
            let arguments = arguments.into_iter().map(|argument| match argument {
                Argument::Answer(answer) => Ok(answer),
                Argument::Text(text) => self.0.parse(&text).map(Into::into),
                Argument::Nodes(nodes) => build(&nodes).map(Into::into),
            });
            let arguments: Vec<_> = arguments.collect::<Result<_, _>>()?;
            let options = options.iter().map(|(key, nodes)| Ok((key.as_str(), build(nodes)?)));
            let options: Vec<_> = options.collect::<Result<_, Error>>()?;
            let call = if is_written { branchwise::Session::call_written } else { branchwise::Session::call };
            Ok(inheriting(call(&mut self.0, name, &arguments, &options)?, &operands))
        })
    }
}

/// A result, or an expression that is not yet worked out.
enum Argument {
    Answer(branchwise::Answer),
    Text(String),
    Nodes(Vec<Node>),
}

impl Argument {
    fn of(given: &Bound<PyAny>) -> PyResult<Self> {
        if given.is_instance_of::<PyString>() {
            given.extract().map(Self::Text)
        } else if given.is_instance_of::<PyInt>() {
            Ok(Self::Answer(given.extract::<i64>()?.into()))
        } else if let Ok(answer) = given.cast::<Answer>() {
            Ok(Self::Answer(answer.get().0.clone()))
        } else {
            given.extract().map(Self::Nodes)
        }
    }
}

/// The answer with the caveats of its operands, which an expression cannot hold.
fn inheriting(answer: branchwise::Answer, operands: &[branchwise::Answer]) -> Answer {
    let caveats = Vec::from_iter(operands.iter().flat_map(branchwise::Answer::caveats));
    Answer(if caveats.is_empty() { answer } else { answer.with_caveats(caveats) })
}

#[pyclass(module = "branchwise._native", frozen, from_py_object)]
#[derive(Clone)]
struct Answer(branchwise::Answer);

#[pymethods]
impl Answer {
    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn caveats(&self) -> Vec<String> {
        self.0.caveats()
    }

    fn combined(&self, py: Python, operator: char, other: &Answer) -> PyResult<Option<Answer>> {
        Ok(raising(py, self.0.combined(operator, &other.0))?.map(Answer))
    }

    fn has_data(&self) -> bool {
        self.0.has_data()
    }

    fn data(&self, py: Python) -> PyResult<Vec<Node>> {
        released(py, || Ok(nodes::flatten(&self.0.to_data()?)))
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

    /// Each variable of a series, with its point.
    fn centre(&self) -> Vec<(String, Vec<Node>)> {
        self.0.centre().into_iter().map(|(variable, point)| (variable, nodes::flatten(&point))).collect()
    }

    /// The values at points, and a note on their directions. An array is pairs of doubles, in this machine's byte order.
    fn tabulate<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<Bound<PyBytes>>,
    ) -> PyResult<(Bound<'py, PyByteArray>, Option<String>)> {
        let numbers = |column: &Bound<PyBytes>| {
            let pairs = column.as_bytes().as_chunks().0.as_chunks().0.iter();
            pairs.map(|[re, im]| Complex64::new(f64::from_ne_bytes(*re), f64::from_ne_bytes(*im))).collect()
        };
        let columns = columns.iter().map(numbers).collect();
        let (values, note) = released(py, || self.0.tabulate(columns))?;
        let parts = Vec::from_iter(values.iter().map(|value| [value.re, value.im].map(f64::to_ne_bytes)));
        Ok((PyByteArray::new(py, parts.as_flattened().as_flattened()), note))
    }

    /// For a series, the list of [exponent, factor*coefficient] for each term.
    fn terms(&self, py: Python) -> PyResult<Option<Vec<Node>>> {
        released(py, || {
            let Some(series) = self.0.written_series()? else { return Ok(None) };
            let pairs =
                series.terms().map(|term| Expr::apply("List", [term.exponent.into(), term.factor * term.coefficient]));
            Ok(Some(nodes::flatten(&Expr::apply("List", pairs.collect::<Result<Vec<_>, _>>()?)?)))
        })
    }
}

/// Whether a node of kind `apply` may have this name.
#[pyfunction]
fn is_known(name: &str) -> bool {
    !Expr::apply(name, []).is_err_and(|error| error.kind() == ErrorKind::Unsupported)
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(is_known, module)?)?;
    module.add_class::<Session>()?;
    module.add_class::<Answer>()
}
