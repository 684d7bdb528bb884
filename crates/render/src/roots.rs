//! Reports on roots by series.
