//! Writing an IFC4 analysis model, in SI.

mod loads;
mod members;
mod surfaces;
mod text;

use super::restraint::axes_along;
use crate::{Format, Kind, Log, Refusal, Subject, kept};
use dovela_model::{Model, Plane, Rotation, Vector};
use dovela_proto::v1;
use std::collections::HashMap;
use text::{Text, label, quoted, set};

/// Each with its powers of the metre, the newton, the radian, the kilogram and the kelvin.
const DERIVED_UNITS: [(&str, [i32; 5]); 15] = [
    ("TORQUE", [1, 1, 0, 0, 0]),
    ("LINEARFORCE", [-1, 1, 0, 0, 0]),
    ("LINEARMOMENT", [0, 1, 0, 0, 0]),
    ("PLANARFORCE", [-2, 1, 0, 0, 0]),
    ("MODULUSOFELASTICITY", [-2, 1, 0, 0, 0]),
    ("SHEARMODULUS", [-2, 1, 0, 0, 0]),
    ("LINEARSTIFFNESS", [-1, 1, 0, 0, 0]),
    ("ROTATIONALSTIFFNESS", [1, 1, -1, 0, 0]),
    ("MODULUSOFLINEARSUBGRADEREACTION", [-2, 1, 0, 0, 0]),
    ("MODULUSOFROTATIONALSUBGRADEREACTION", [0, 1, -1, 0, 0]),
    ("MODULUSOFSUBGRADEREACTION", [-3, 1, 0, 0, 0]),
    ("MASSDENSITY", [-3, 0, 0, 1, 0]),
    ("MOMENTOFINERTIA", [4, 0, 0, 0, 0]),
    ("WARPINGCONSTANT", [6, 0, 0, 0, 0]),
    ("THERMALEXPANSIONCOEFFICIENT", [0, 0, 0, 0, -1]),
];

struct Writer<'a> {
    message: &'a v1::Model,
    model: &'a Model,
    log: &'a mut Log,
    text: Text,
    context: String,
    placement: String,
    /// By collection and id.
    sources: HashMap<(&'static str, &'a str), &'a str>,
    positions: HashMap<&'a str, Vector>,
    /// The members and connections of the analysis model.
    items: Vec<String>,
    joints: HashMap<&'a str, String>,
    /// In the order of the model's members.
    bars: Vec<String>,
    plates: Vec<surfaces::Plate<'a>>,
    materials: HashMap<&'a str, String>,
}

pub fn write(subject: &Subject, log: &mut Log) -> Result<Vec<u8>, Refusal> {
    let (message, kept) = kept::split(subject, Format::Ifc);
    let (message, model, mut text) = (&message, subject.model, Text::default());
    let origin = text.placement(Vector::zeros(), Rotation::identity());
    let lists = message.source_ids.iter().flat_map(|own| {
        let loads = [("load_cases", &own.load_cases), ("combinations", &own.combinations)];
        [("nodes", &own.nodes), ("members", &own.members), ("surfaces", &own.surfaces)].into_iter().chain(loads)
    });
    let mut writer = Writer {
        message,
        model,
        log,
        context: text.add("GEOMETRICREPRESENTATIONCONTEXT", format!("$,'Model',3,1.E-6,{origin},$")),
        placement: text.add("LOCALPLACEMENT", format!("$,{origin}")),
        text,
        sources: lists.flat_map(|(name, list)| list.iter().map(move |own| ((name, &*own.id), &*own.source))).collect(),
        positions: model.nodes.iter().map(|own| (own.id.as_str(), own.position)).collect(),
        items: Vec::new(),
        joints: HashMap::new(),
        bars: Vec::new(),
        plates: Vec::new(),
        materials: HashMap::new(),
    };
    writer.joints();
    writer.members();
    writer.surfaces();
    if writer.bars.is_empty() && writer.plates.is_empty() {
        let help = "only members and flat surfaces with an `outline` are written";
        return Err(Refusal::new("the model has nothing that is written to IFC", help));
    }
    writer.line_supports();
    let loadings = writer.loadings();
    let analysis_model = writer.project(&loadings);
    writer.account_for_the_rest();
    if let Some(data) = kept::pack(&kept, writer.log) {
        let property = writer.property(super::KEPT, &data);
        writer.attach(&analysis_model, "", &[property]);
    }
    // With no date, the same model gives the same file.
    let program = concat!("'Dovela ", env!("CARGO_PKG_VERSION"), "'");
    let header = format!(
        "FILE_DESCRIPTION(('ViewDefinition [StructuralAnalysisView]'),'2;1');\n\
         FILE_NAME({},'1970-01-01T00:00:00',(''),(''),{program},{program},'');\nFILE_SCHEMA(('IFC4'));",
        label(&message.title)
    );
    let data = writer.text.data;
    Ok(format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n").into_bytes())
}

impl Writer<'_> {
    /// An entity with a GUID and a name. Its further attributes follow its description.
    fn object(&mut self, kind: &str, collection: &'static str, id: &str, attributes: &str) -> String {
        let source = self.sources.get(&(collection, id)).copied();
        let guid = self.text.guid(source, &format!("{collection}/{id}/{}", self.message.title));
        self.text.add_own(kind, format!("'{guid}',$,{},$,{attributes}", label(id)))
    }

    /// An entity with a GUID and no name.
    fn unnamed(&mut self, kind: &str, attributes: String) -> String {
        let guid = self.text.guid(None, &format!("{kind}/{attributes}/{}", self.message.title));
        self.text.add_own(kind, format!("'{guid}',$,$,$,{attributes}"))
    }

    /// The type, the placement and the representation of a product, from a kind of topology and its item.
    fn shape(&mut self, topology: Option<(&str, String)>) -> String {
        let Some((kind, item)) = topology else { return format!("$,{},$", self.placement) };
        let own =
            self.text.add_own("TOPOLOGYREPRESENTATION", format!("{},'Reference','{kind}',({item})", self.context));
        format!("$,{},{}", self.placement, self.text.add_own("PRODUCTDEFINITIONSHAPE", format!("$,$,({own})")))
    }

    /// A member or a connection.
    fn item(&mut self, kind: &str, collection: &'static str, id: &str, topology: (&str, String), more: &str) -> String {
        let shape = self.shape(Some(topology));
        let item = self.object(kind, collection, id, &format!("{shape},{more}"));
        self.items.push(item.clone());
        item
    }

    fn assign(&mut self, parts: &[String], group: &str) {
        if !parts.is_empty() {
            self.unnamed("RELASSIGNSTOGROUP", format!("{},$,{group}", set(parts)));
        }
    }

    /// Keeps, as JSON, the entries of an object that have no place in IFC and are not empty.
    fn keep(&mut self, owner: &str, id: &str, data: serde_json::Value) {
        let is_empty = |own: &serde_json::Value| ["null", "\"\"", "[]", "{}"].contains(&own.to_string().as_str());
        let mut properties = Vec::new();
        for (key, value) in data.as_object().into_iter().flatten().filter(|own| !is_empty(own.1)) {
            properties.push(self.property(key, value));
            let names = value.as_object().map_or(vec![key], |own| own.keys().collect());
            for name in names {
                let text =
                    format!("`{name}` is in the property set {}, which only Dovela reads", super::OWN_PROPERTIES);
                self.log.add(Kind::Assumed, text, id);
            }
        }
        self.attach(owner, id, &properties);
    }

    fn property(&mut self, key: &str, value: &serde_json::Value) -> String {
        self.text.add("PROPERTYSINGLEVALUE", format!("'{key}',$,IFCTEXT({}),$", quoted(&value.to_string())))
    }

    fn attach(&mut self, owner: &str, id: &str, properties: &[String]) {
        if !properties.is_empty() {
            let guid = self.text.guid(None, &format!("properties/{owner}/{id}/{}", self.message.title));
            let own = self
                .text
                .add_own("PROPERTYSET", format!("'{guid}',$,'{}',$,{}", super::OWN_PROPERTIES, set(properties)));
            self.unnamed("RELDEFINESBYPROPERTIES", format!("({owner}),{own}"));
        }
    }

    fn skip(&mut self, what: &str, id: &str) {
        self.log.add(Kind::Skipped, what, id);
    }

    fn units(&mut self) -> String {
        let named = [
            ("LENGTH", "$,.METRE."),
            ("FORCE", "$,.NEWTON."),
            ("PLANEANGLE", "$,.RADIAN."),
            ("MASS", ".KILO.,.GRAM."),
            ("THERMODYNAMICTEMPERATURE", "$,.KELVIN."),
            ("AREA", "$,.SQUARE_METRE."),
            ("PRESSURE", "$,.PASCAL."),
        ];
        let mut units = named.map(|(kind, name)| self.text.add("SIUNIT", format!("*,.{kind}UNIT.,{name}"))).to_vec();
        for (kind, powers) in DERIVED_UNITS {
            // A derived unit may not be one named unit alone.
            let lengths = (kind == "LINEARMOMENT").then_some([(&units[0], 1), (&units[0], -1)]).into_iter().flatten();
            let factors = units.iter().zip(powers).filter(|own| own.1 != 0).chain(lengths);
            let elements: Vec<String> =
                factors.map(|(unit, power)| self.text.add("DERIVEDUNITELEMENT", format!("{unit},{power}"))).collect();
            units.push(self.text.add("DERIVEDUNIT", format!("{},.{kind}UNIT.,$", set(&elements))));
        }
        self.text.add("UNITASSIGNMENT", set(&units))
    }

    /// Gives the analysis model.
    fn project(&mut self, loadings: &[String]) -> String {
        let (units, title) = (self.units(), if self.message.title.is_empty() { "Model" } else { &self.message.title });
        let project = self.object("PROJECT", "project", title, &format!("$,$,$,({}),{units}", self.context));
        let kind = match self.model.plane {
            Plane::Space => "LOADING_3D",
            Plane::Frame { .. } => "IN_PLANE_LOADING_2D",
            Plane::Grillage => "OUT_PLANE_LOADING_2D",
        };
        let axes = self
            .model
            .plane
            .normal()
            .and_then(|own| axes_along(Vector::ith((own + 1) % 3, 1.0), Vector::ith(own, 1.0)));
        let plane = self.text.placement(Vector::zeros(), axes.unwrap_or_else(Rotation::identity));
        let attributes = format!("$,.{kind}.,{plane},{},$,{}", set(loadings), self.placement);
        let model = self.object("STRUCTURALANALYSISMODEL", "model", title, &attributes);
        self.unnamed("RELDECLARES", format!("{project},({model})"));
        self.assign(&self.items.clone(), &model);
        model
    }

    fn account_for_the_rest(&mut self) {
        self.message
            .panels
            .iter()
            .for_each(|own| self.log.pass_over("panels, whose loads are written on their beams", &own.id));
        kept::name_the_rest(self.message, self.log);
    }
}
