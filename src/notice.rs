use serde::Serialize;

/// Something the reader of a result should know: the symptom, its likely cause and what to try.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Notice {
    /// A stable name for scripts, such as `clipping`.
    pub code: &'static str,
    /// The text for people.
    pub message: String,
}

impl Notice {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}
