//! What the server and a worker say to each other: messages, each after its length in four bytes.
//! Both are the same program, so none of this is a public format.

use dovela_proto::v1;
use prost::{Message, Oneof};

#[derive(Message)]
pub struct Order {
    #[prost(oneof = "Task", tags = "1, 2, 3, 4, 5")]
    pub task: Option<Task>,
}

#[allow(clippy::large_enum_variant)]
#[derive(Oneof)]
pub enum Task {
    /// The first order, and only the first.
    #[prost(message, tag = "1")]
    Load(Load),
    #[prost(message, tag = "2")]
    Run(v1::RunRequest),
    #[prost(message, tag = "3")]
    Validate(v1::RunRequest),
    #[prost(message, tag = "4")]
    Calculate(v1::CalculateRequest),
    /// Heard at any time: name any plugin that is stuck, and end.
    #[prost(message, tag = "5")]
    Abandon(()),
}

#[derive(Clone, Message)]
pub struct Load {
    #[prost(message, repeated, tag = "1")]
    pub libraries: Vec<Copied>,
    #[prost(string, tag = "2")]
    pub program_hash: String,
    #[prost(uint32, tag = "3")]
    pub threads: u32,
    /// For every result to carry.
    #[prost(message, repeated, tag = "4")]
    pub warnings: Vec<v1::Diagnostic>,
}

#[derive(Clone, Message)]
pub struct Copied {
    /// Where it was found.
    #[prost(string, tag = "1")]
    pub path: String,
    /// What is opened.
    #[prost(string, tag = "2")]
    pub copy: String,
    #[prost(string, tag = "3")]
    pub hash: String,
    #[prost(bool, tag = "4")]
    pub is_chosen: bool,
}

#[derive(Message)]
pub struct Reply {
    #[prost(oneof = "Answer", tags = "1, 2, 3, 4, 5, 6")]
    pub answer: Option<Answer>,
}

#[allow(clippy::large_enum_variant)]
#[derive(Oneof)]
pub enum Answer {
    /// One for each library: why it is no plugin, or nothing.
    #[prost(string, tag = "1")]
    Tried(String),
    #[prost(message, tag = "2")]
    Loaded(v1::ListPluginsResponse),
    #[prost(message, tag = "3")]
    Event(v1::RunResponse),
    #[prost(message, tag = "4")]
    Validated(v1::ValidateResponse),
    #[prost(message, tag = "5")]
    Calculated(v1::CalculateResponse),
    /// The task's gRPC status code.
    #[prost(int32, tag = "6")]
    Done(i32),
}

/// A task as it is sent.
pub fn order(task: Task) -> Vec<u8> {
    frame(&Order { task: Some(task) })
}

pub fn frame(message: &impl Message) -> Vec<u8> {
    let length = message.encoded_len();
    let mut bytes = Vec::with_capacity(length + 4);
    bytes.extend((length as u32).to_le_bytes());
    // A vector has room for any message.
    let _ = message.encode(&mut bytes);
    bytes
}
