//! The messages and gRPC stubs of `dovela.v1`, generated from the `.proto` files beside this crate.
//!
//! Messages gain fields and enumerations gain values: build with `..Default::default()`, and match with a `_` arm.

/// The package `dovela.v1`.
#[allow(clippy::large_enum_variant)]
pub mod v1 {
    tonic::include_proto!("dovela.v1");
}

/// The encoded `FileDescriptorSet` of the package and its imports, with comments.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));

macro_rules! member_quantities {
    ($($name:ident),*) => {
        impl v1::MemberResult {
            /// Every list but `x`, with its name, in the order of the fields.
            pub fn quantities(&self) -> impl Iterator<Item = (&'static str, &Vec<f64>)> {
                [$((stringify!($name), &self.$name)),*].into_iter()
            }

            /// As [`quantities`](Self::quantities), to fill them in.
            #[doc(hidden)]
            pub fn quantities_mut(&mut self) -> impl Iterator<Item = (&'static str, &mut Vec<f64>)> {
                [$((stringify!($name), &mut self.$name)),*].into_iter()
            }
        }
    };
}

member_quantities!(
    n, vy, vz, mx, my, mz, ux, uy, uz, rx, ry, rz, bimoment, py, pz, dy, dz, sigma_min, sigma_max, tau_v, tau_t
);

impl v1::RegionMesh {
    /// Each element's nodes, as indices into `nodes`.
    pub fn cells(&self) -> impl Iterator<Item = &[u32]> + Clone {
        self.node_counts.iter().scan(&self.corners[..], |left, &count| left.split_off(..count as usize))
    }
}

impl v1::SourceIds {
    /// Each with its key in a model.
    #[doc(hidden)]
    pub fn collections(&self) -> [(&'static str, &[v1::SourceId]); 5] {
        [
            ("nodes", &self.nodes),
            ("members", &self.members),
            ("surfaces", &self.surfaces),
            ("load_cases", &self.load_cases),
            ("combinations", &self.combinations),
        ]
    }
}
