//! Regions of directions and branch corrections, for Branchwise.
