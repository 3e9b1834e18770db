//! Reads JSON as leniently as VROOM does: objects with keys that nobody expects, and pairs that go on.
//!
//! Serde's `flatten` would collect such keys too, but it builds a tree of each value first, and the value may be a
//! whole matrix.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::{DeserializeSeed, Error, IgnoredAny, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, forward_to_deserialize_any};

pub(super) type Others = BTreeMap<String, Loose>;

/// A struct, and the keys of its object that it has no field for.
#[derive(Default)]
pub(super) struct Object<T> {
    pub known: T,
    pub others: Others,
}

impl<T> Deref for Object<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.known
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(inner: D) -> Result<Self, D::Error> {
        let mut others = Others::new();
        let known = T::deserialize(Sieve { inner, fields: &[], others: &mut others })?;
        Ok(Self { known, others })
    }
}

/// Wraps a deserializer, then its visitor, then the object's entries, so that a struct sees only its own `fields`.
struct Sieve<'a, T> {
    inner: T,
    fields: &'static [&'static str],
    others: &'a mut Others,
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Sieve<'_, D> {
    type Error = D::Error;

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, D::Error> {
        self.inner.deserialize_map(Sieve { inner: visitor, fields, others: self.others })
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        self.inner.deserialize_any(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct
        newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Sieve<'_, V> {
    type Value = V::Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.inner.expecting(f)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<V::Value, A::Error> {
        self.inner.visit_map(Sieve { inner: entries, fields: self.fields, others: self.others })
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Sieve<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.inner.next_key::<String>()? {
            if self.fields.contains(&key.as_str()) {
                return seed.deserialize(key.into_deserializer()).map(Some);
            }
            self.others.insert(key, self.inner.next_value()?);
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.inner.next_value_seed(seed)
    }
}

/// Any value, of which only what an attribute can hold is kept.
pub(super) enum Loose {
    /// `null`, or a text, a list or an object that is empty.
    Empty,
    /// A number, a list of numbers, or a truth value as 0 or 1.
    Numbers(Vec<f64>),
    Text(String),
    Other,
}

impl<'de> Deserialize<'de> for Loose {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(LooseVisitor { is_in_list: false })
    }
}

struct LooseVisitor {
    is_in_list: bool,
}

impl<'de> DeserializeSeed<'de> for LooseVisitor {
    type Value = Loose;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Loose, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for LooseVisitor {
    type Value = Loose;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Loose, E> {
        Ok(Loose::Empty)
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Loose, E> {
        self.visit_u64(truth.into())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Loose, E> {
        self.visit_f64(number as f64)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Loose, E> {
        self.visit_f64(number as f64)
    }

    fn visit_f64<E>(self, number: f64) -> Result<Loose, E> {
        Ok(Loose::Numbers(vec![number]))
    }

    fn visit_str<E>(self, text: &str) -> Result<Loose, E> {
        Ok(if text.is_empty() { Loose::Empty } else { Loose::Text(text.into()) })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Loose, A::Error> {
        if self.is_in_list {
            return IgnoredAny.visit_seq(items).map(|_| Loose::Other);
        }
        let mut numbers = Vec::new();
        while let Some(item) = items.next_element_seed(LooseVisitor { is_in_list: true })? {
            match item {
                Loose::Numbers(number) => numbers.extend(number),
                _ => return IgnoredAny.visit_seq(items).map(|_| Loose::Other),
            }
        }
        Ok(if numbers.is_empty() { Loose::Empty } else { Loose::Numbers(numbers) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Loose, A::Error> {
        match entries.next_entry::<IgnoredAny, IgnoredAny>()? {
            Some(_) => IgnoredAny.visit_map(entries).map(|_| Loose::Other),
            None => Ok(Loose::Empty),
        }
    }
}

/// The first two items of a list, which are all that VROOM reads of a location or a window.
#[derive(Clone, Copy)]
pub(super) struct Pair<T> {
    pub items: [T; 2],
    pub has_more: bool,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Pair<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(PairVisitor(PhantomData))
    }
}

struct PairVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for PairVisitor<T> {
    type Value = Pair<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of two numbers")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Pair<T>, A::Error> {
        let first = items.next_element()?.ok_or_else(|| Error::invalid_length(0, &self))?;
        let second = items.next_element()?.ok_or_else(|| Error::invalid_length(1, &self))?;
        let mut has_more = false;
        while items.next_element::<IgnoredAny>()?.is_some() {
            has_more = true;
        }
        Ok(Pair { items: [first, second], has_more })
    }
}
