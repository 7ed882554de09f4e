//! The C calls of a [`DesignCode`]. A checker is the boxed code.

use super::{Host, answer, destroy};
use crate::abi::*;
use crate::marshal::{Arena, Replier, read, read_array, read_value};
use crate::{Check, Demand, DesignCode, Value, Working};
use std::ffi::c_void;

pub(crate) fn describe_code<C: DesignCode>(arena: &mut Arena) -> DovelaDesignCode {
    let standard = C::describe();
    let material_keys = standard.material_keys.iter().map(|key| arena.text(key)).collect();
    DovelaDesignCode {
        size: size_of::<DovelaDesignCode>(),
        name: arena.text(&standard.name),
        standard: arena.text(&standard.title),
        field: arena.text(&standard.field),
        parameters: arena.parameters(&standard.parameters),
        parameter_count: standard.parameters.len(),
        rules: Some(rules::<C>),
        create: Some(create::<C>),
        destroy: Some(destroy::<C>),
        check: Some(check::<C>),
        material_keys: arena.array(material_keys),
        material_key_count: standard.material_keys.len(),
    }
}

unsafe extern "C" fn rules<C: DesignCode>(
    host: *const DovelaHost,
    request: *const DovelaValue,
    reply: *const DovelaReply,
) -> i32 {
    // SAFETY: the ABI promises that these pointers are valid during the call.
    unsafe {
        Replier::guard(reply, |replier| {
            answer(replier, C::rules(&read_value(request), &mut Host { services: read(host), replier, element: 0 }))
        })
    }
}

unsafe extern "C" fn create<C: DesignCode>(
    host: *const DovelaHost,
    member: *const DovelaValue,
    checker: *mut *mut c_void,
    reply: *const DovelaReply,
) -> i32 {
    let listed = |check: Check| {
        Value::record([
            ("name", &*check.name),
            ("subject", check.subject.name()),
            ("limit_state", check.limit_state.name()),
        ])
    };
    // SAFETY: the ABI promises that these pointers are valid during the call.
    unsafe {
        Replier::guard(reply, |replier| {
            let made = C::new(&read_value(member), &mut Host { services: read(host), replier, element: 0 });
            let described = made.map(|code| {
                let checks: Value = code.checks().into_iter().map(listed).collect();
                let mut described =
                    Value::record([("checks", checks), ("buckles_laterally", code.buckles_laterally().into())]);
                code.rigidities().into_iter().for_each(|pair| described.set("rigidities", pair.to_vec()));
                *checker = Box::into_raw(Box::new(code)).cast();
                described
            });
            answer(replier, described)
        })
    }
}

unsafe extern "C" fn check<C: DesignCode>(
    checker: *const c_void,
    host: *const DovelaHost,
    demands: *const DovelaDemands,
    reply: *const DovelaReply,
) -> i32 {
    // SAFETY: `checker` came from `create::<C>`; the ABI promises the rest, with the stated count, during the call.
    unsafe {
        Replier::guard(reply, |replier| {
            let (code, given) = (&*checker.cast::<C>(), read(demands));
            let stations = read_array(given.stations, given.count);
            let (bays, spans) = (read_array(given.bays, given.count), read_array(given.spans, given.count));
            let items = stations.iter().map(Demand::Station).chain(bays.iter().map(Demand::Bay));
            let mut items = items.chain(spans.iter().map(Demand::Span)).take(given.count).enumerate();
            if given.options & DOVELA_CHECK_EXPLAIN == 0 {
                let mut most = given.known;
                items.for_each(|(i, item)| {
                    let found = if code.ceiling(given.check, item) < most {
                        0.0
                    } else {
                        code.check(given.check, item, None).unwrap_or(f64::NAN)
                    };
                    (*given.utilisations.add(i), most) =
                        (found, if found.is_finite() { most.max(found) } else { most });
                });
                return DOVELA_OK;
            }
            let Some((_, item)) = items.next() else { return DOVELA_OK };
            let mut host = Host { services: read(host), replier, element: 0 };
            let mut working = Working::new(&mut host, given.options & DOVELA_CHECK_STEPS != 0);
            let utilisation = code.check(given.check, item, Some(&mut working));
            *given.utilisations = *utilisation.as_ref().unwrap_or(&f64::NAN);
            answer(replier, utilisation.map(|_| working.finish()))
        })
    }
}
