//! Second-degree neighborhoods in bulk on a GPU.
