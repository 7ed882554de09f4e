//! Calls a plugin's function, and lets it call back.

use super::activity::Tag;
use super::{Answer, LoadedSectionModel};
use crate::abi::*;
use crate::marshal::{Arena, Replier, read_array, read_text, read_value};
use crate::{Kind, Parameter, Value};
use std::ffi::{c_char, c_void};

/// What the host does for a plugin that calls it.
pub trait Services {
    fn call(&self, table: &str, name: &str, input: &Value) -> Answer;

    fn section_model(&self, _name: &str) -> Option<&LoadedSectionModel> {
        None
    }
}

/// Runs `body`, which calls the tagged plugin, with the C form of `services`.
pub(super) fn with_host<T>(tag: Tag, services: &dyn Services, body: impl FnOnce(*const DovelaHost) -> T) -> T {
    unsafe extern "C" fn call(
        context: *const c_void,
        table: *const c_char,
        name: *const c_char,
        input: *const DovelaValue,
        reply: *const DovelaReply,
    ) -> i32 {
        // SAFETY: `context` points to the reference below, which outlives the plugin's call; the ABI promises the rest.
        unsafe {
            Replier::guard(reply, |replier| {
                let services = *context.cast::<&dyn Services>();
                let answer = services.call(&read_text(table), &read_text(name), &read_value(input));
                answer.reports.iter().for_each(|report| replier.report(report));
                replier.value(&answer.value);
                answer.status
            })
        }
    }
    unsafe extern "C" fn find(context: *const c_void, table: *const c_char, name: *const c_char) -> *const c_void {
        // SAFETY: as in `call`.
        let (services, table, name) = unsafe { (*context.cast::<&dyn Services>(), read_text(table), read_text(name)) };
        let found = services.section_model(&name).filter(|_| table == TABLE_SECTION_MODELS);
        found.inspect(|model| model.tag.lend()).map_or(std::ptr::null(), |model| (&raw const model.raw).cast())
    }
    let context = (&raw const services).cast();
    tag.during(|| body(&DovelaHost { size: size_of::<DovelaHost>(), context, call: Some(call), find: Some(find) }))
}

/// A calculation, section type or catalogue of a loaded plugin.
pub struct LoadedFunction {
    pub plugin: String,
    pub name: String,
    pub help: String,
    pub inputs: Vec<Parameter>,
    pub outputs: Vec<Parameter>,
    tag: Tag,
    raw: DovelaFunction,
}

// SAFETY: the ABI lets any thread make any call at any time, and the descriptor never changes.
unsafe impl Send for LoadedFunction {}
// SAFETY: as above.
unsafe impl Sync for LoadedFunction {}

impl LoadedFunction {
    /// # Safety
    /// `raw` comes from the descriptor of a library that stays loaded.
    pub(super) unsafe fn read(plugin: &str, tag: Tag, raw: &DovelaFunction) -> Result<Self, String> {
        // SAFETY: the caller's promise.
        unsafe {
            let name = read_text(raw.name);
            if raw.call.is_none() {
                return Err(format!("its function `{name}` has no `call`"));
            }
            let inputs = read_parameters(raw.inputs, raw.input_count)?;
            let outputs = read_parameters(raw.outputs, raw.output_count)?;
            Ok(Self { plugin: plugin.to_owned(), name, help: read_text(raw.help), inputs, outputs, tag, raw: *raw })
        }
    }

    /// `input` must have been validated against `inputs`.
    pub fn call(&self, services: &dyn Services, input: &Value) -> Answer {
        let mut arena = Arena::default();
        let input = arena.value(input);
        with_host(self.tag, services, |host| {
            // SAFETY: the library stays loaded, and every argument outlives the call.
            Answer::collect(|reply| unsafe {
                self.raw.call.map_or(DOVELA_FAILED, |call| call(self.raw.context, host, input, reply))
            })
        })
    }
}

/// # Safety
/// `start` points to `count` well-formed parameters.
pub(super) unsafe fn read_parameters(start: *const DovelaParameter, count: usize) -> Result<Vec<Parameter>, String> {
    use Kind::*;
    // SAFETY: the caller's promise covers all that the parameters point to.
    let convert = |raw: &DovelaParameter| unsafe {
        let name = read_text(raw.name);
        let kinds = [Quantity, Integer, Boolean, Text, Choice, List, Record, Variant, Section];
        let Some(kind) = kinds.into_iter().find(|&kind| kind as u32 == raw.kind) else {
            return Err(format!("its parameter `{name}` is of kind {}, which needs a newer Dovela", raw.kind));
        };
        let fields = read_parameters(raw.fields, raw.field_count)?;
        if kind == List && fields.len() != 1 {
            return Err(format!("its list `{name}` does not describe its items in exactly one field"));
        }
        let has = |flag: u32| raw.flags & flag != 0;
        Ok(Parameter {
            name,
            help: read_text(raw.help),
            kind,
            unit: read_text(raw.unit),
            required: has(DOVELA_PARAMETER_REQUIRED),
            positive: has(DOVELA_PARAMETER_POSITIVE),
            default: (!raw.default_value.is_null()).then(|| read_value(raw.default_value)),
            minimum: has(DOVELA_PARAMETER_MINIMUM).then_some(raw.minimum),
            maximum: has(DOVELA_PARAMETER_MAXIMUM).then_some(raw.maximum),
            usual: (raw.usual_maximum > 0.0).then_some((raw.usual_minimum, raw.usual_maximum)),
            fields,
        })
    };
    // SAFETY: the caller's promise.
    unsafe { read_array(start, count) }.iter().map(convert).collect()
}
