//! Readers and writers for instances and solutions.
