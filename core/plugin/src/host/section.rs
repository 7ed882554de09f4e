//! A plugin's section models.

use super::activity::Tag;
use super::function::{read_parameters, with_host};
use super::{Answer, Services};
use crate::abi::DovelaSectionModel;
use crate::marshal::read_text;
use crate::{Material, ModelledSection, Parameter, Value};

pub struct LoadedSectionModel {
    pub plugin: String,
    pub name: String,
    pub help: String,
    pub parameters: Vec<Parameter>,
    pub(super) tag: Tag,
    pub(super) raw: DovelaSectionModel,
}

// SAFETY: the ABI lets any thread make any call at any time, and the descriptor never changes.
unsafe impl Send for LoadedSectionModel {}
// SAFETY: as above.
unsafe impl Sync for LoadedSectionModel {}

impl LoadedSectionModel {
    /// # Safety
    /// `raw` comes from the descriptor of a library that stays loaded.
    pub(super) unsafe fn read(plugin: &str, tag: Tag, raw: &DovelaSectionModel) -> Result<Self, String> {
        // SAFETY: the caller's promise.
        let (name, help, parameters) = unsafe {
            (read_text(raw.name), read_text(raw.help), read_parameters(raw.parameters, raw.parameter_count)?)
        };
        if raw.create.is_none() || raw.destroy.is_none() || raw.respond.is_none() {
            return Err(format!("its section model `{name}` lacks `create`, `destroy` or `respond`"));
        }
        Ok(Self {
            plugin: plugin.to_owned(),
            name,
            help,
            parameters,
            tag,
            raw: DovelaSectionModel { size: size_of::<DovelaSectionModel>(), ..*raw },
        })
    }

    /// From the records of a section and a material. The answer's value has the transformed properties.
    pub fn transform(&self, services: &dyn Services, records: [&Value; 2], own: &Material) -> Answer {
        let (section, answer) = self.create(services, records, own);
        self.tag.during(|| drop(section));
        answer
    }

    /// As [`transform`](Self::transform), with the section itself unless the answer is a refusal or a failure.
    pub fn create(
        &self,
        services: &dyn Services,
        records: [&Value; 2],
        own: &Material,
    ) -> (Option<ModelledSection>, Answer) {
        // SAFETY: the library stays loaded, and the host outlives the call.
        with_host(self.tag, services, |host| unsafe { ModelledSection::create(self.raw, host, records, own) })
    }
}
