use serde::{Deserialize, Serialize};

/// The drawing that a part was read from. The part does not need it, but can be read from it again.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub(crate) struct SourceFile {
    pub file: String,
    /// How it was read, in the fields that a job has for that.
    #[serde(default, skip_serializing_if = "serde_json::Map::is_empty")]
    pub options: serde_json::Map<String, serde_json::Value>,
}
