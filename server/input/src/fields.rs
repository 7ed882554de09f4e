//! The shape of the model file, as `model.proto` and its annotations define it.

use dovela_proto::v1::FileField;
use prost_reflect::{DescriptorPool, FieldDescriptor, FileDescriptor, MessageDescriptor};
use std::sync::LazyLock;

pub static POOL: LazyLock<DescriptorPool> = LazyLock::new(|| {
    DescriptorPool::decode(dovela_proto::DESCRIPTORS).expect("the descriptors were compiled with this program")
});
pub static MODEL: LazyLock<Message> =
    LazyLock::new(|| Message::new(&POOL.get_message_by_name("dovela.v1.Model").expect("model.proto defines it")));

pub struct Message {
    pub name: String,
    pub help: String,
    pub fields: Vec<Field>,
}

pub struct Field {
    /// As written in a file.
    pub key: String,
    pub number: u32,
    pub help: String,
    pub repeated: bool,
    pub kind: Kind,
    pub options: FileField,
}

pub enum Kind {
    Number,
    Count,
    Boolean,
    Text,
    Choice(Vec<Choice>),
    Message(Message),
    /// The keys that a plugin describes.
    Rest,
}

pub struct Choice {
    pub word: String,
    pub number: i32,
    pub help: String,
}

impl Message {
    fn new(descriptor: &MessageDescriptor) -> Self {
        let help = comment(&descriptor.parent_file(), descriptor.path());
        Self {
            name: descriptor.name().to_owned(),
            help,
            fields: descriptor.fields().map(|field| Field::new(&field)).collect(),
        }
    }

    /// The message of a field's items.
    pub fn child(&self, key: &str) -> Option<&Message> {
        self.fields.iter().find_map(|field| {
            if let (Kind::Message(child), true) = (&field.kind, field.key == key) { Some(child) } else { None }
        })
    }

    /// The fields that are written as keys. The first of a table's item is the table's own key.
    pub fn keyed(&self, in_table: bool) -> impl Iterator<Item = &Field> + Clone {
        self.fields.iter().skip(usize::from(in_table)).filter(|field| !matches!(field.kind, Kind::Rest))
    }

    pub fn shorthands(&self) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(|field| field.options.shorthand)
    }

    pub fn rest(&self) -> Option<&Field> {
        self.fields.iter().find(|field| field.options.rest)
    }
}

impl Field {
    fn new(descriptor: &FieldDescriptor) -> Self {
        let extension = descriptor.parent_pool().get_extension_by_name("dovela.v1.file");
        let read = |extension| descriptor.options().get_extension(&extension).as_message()?.transcode_to().ok();
        let options: FileField = extension.and_then(read).unwrap_or_default();
        let kind = match descriptor.kind() {
            _ if options.rest => Kind::Rest,
            prost_reflect::Kind::Double => Kind::Number,
            prost_reflect::Kind::Uint32 => Kind::Count,
            prost_reflect::Kind::Bool => Kind::Boolean,
            prost_reflect::Kind::String => Kind::Text,
            prost_reflect::Kind::Message(message) => Kind::Message(Message::new(&message)),
            prost_reflect::Kind::Enum(choices) => {
                let prefix = choices.default_value().name().len() - "UNSPECIFIED".len();
                let choice = |value: prost_reflect::EnumValueDescriptor| Choice {
                    word: value.name()[prefix..].to_lowercase(),
                    number: value.number(),
                    help: comment(&value.parent_file(), value.path()),
                };
                Kind::Choice(choices.values().skip(1).map(choice).collect())
            }
            other => unreachable!("the model file has no form for the type {other:?}"),
        };
        Self {
            key: if options.key.is_empty() { descriptor.name() } else { &options.key }.to_owned(),
            number: descriptor.number(),
            help: comment(&descriptor.parent_file(), descriptor.path()),
            repeated: descriptor.is_list(),
            kind,
            options,
        }
    }
}

fn comment(file: &FileDescriptor, path: &[i32]) -> String {
    let mut locations = file.file_descriptor_proto().source_code_info.iter().flat_map(|info| &info.location);
    let words =
        locations.find(|location| location.path == path).map(|location| location.leading_comments().split_whitespace());
    words.map(|words| words.collect::<Vec<_>>().join(" ")).unwrap_or_default()
}
