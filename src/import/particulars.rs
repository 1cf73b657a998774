//! What is known of a part beside its shape, and where each fact comes from.

use crate::model::CrossSection;
use crate::setup::{Grades, Metal};
use crate::text::{Message, msg};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Particulars {
    /// Its designation, where the file gives one of its own.
    pub name: Option<String>,
    pub thickness: Option<Fact<f64>>,
    pub quantity: Option<Fact<u32>>,
    pub grade: Option<Fact<String>>,
    /// The rolled section that it is sawn from, if it is no plate. Its length is then that of its picture.
    pub section: Option<String>,
    pub ends: Option<MitredEnds>,
}

/// Of a piece of bar that is not sawn square.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MitredEnds {
    pub mitres: [f64; 2],
    pub section: CrossSection,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fact<T> {
    pub value: T,
    pub source: Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Source {
    /// A field of the file, or its geometry.
    File,
    /// How many one assembly holds.
    Assembly,
    TitleBlock,
    /// Of the file or its folder.
    Name,
    /// A grade that stands for the kind of metal in such a name.
    Family,
    /// Typed or pasted.
    User,
}

impl Source {
    pub fn states<T>(self, value: T) -> Option<Fact<T>> {
        Some(Fact { value, source: self })
    }

    /// As opposed to something made out from free text.
    pub fn is_certain(self) -> bool {
        !matches!(self, Self::TitleBlock | Self::Name | Self::Family)
    }

    pub fn label(self) -> Message {
        match self {
            Self::File => msg!("origin-file"),
            Self::Assembly => msg!("origin-assembly"),
            Self::TitleBlock => msg!("origin-title-block"),
            Self::Name => msg!("origin-name"),
            Self::Family => msg!("origin-family"),
            Self::User => msg!("origin-user"),
        }
    }
}

impl Particulars {
    /// With what it lacks taken from `other`.
    pub fn or(self, other: &Self) -> Self {
        Self {
            thickness: self.thickness.or_else(|| other.thickness.clone()),
            quantity: self.quantity.or_else(|| other.quantity.clone()),
            grade: self.grade.or_else(|| other.grade.clone()),
            ..self
        }
    }

    /// With what its file's name says. That yields to the file's own fields, and overrules the drawing's text, which is
    /// written once for all orders.
    pub fn in_file_named(self, of_name: &Self) -> Self {
        fn choose<T: Clone>(own: Option<Fact<T>>, named: &Option<Fact<T>>) -> Option<Fact<T>> {
            own.clone().filter(|fact| fact.source.is_certain()).or_else(|| named.clone()).or(own)
        }
        let sets = if self.is_in_assembly() { of_name.quantity() } else { None };
        let quantity = sets.map_or_else(
            || choose(self.quantity.clone(), &of_name.quantity),
            |sets| Source::Name.states(self.quantity_for(sets)),
        );
        let names_only_family = of_name.grade.as_ref().is_some_and(|grade| grade.source == Source::Family);
        Self {
            // The mark of a beam, such as T2, is no thickness.
            thickness: if self.section.is_some() { self.thickness } else { choose(self.thickness, &of_name.thickness) },
            quantity,
            grade: if names_only_family {
                self.grade.or(of_name.grade.clone())
            } else {
                choose(self.grade, &of_name.grade)
            },
            ..self
        }
    }

    /// Only what the user has entered.
    pub fn entered(&self) -> Self {
        fn of_user<T: Clone>(fact: &Option<Fact<T>>) -> Option<Fact<T>> {
            fact.clone().filter(|fact| fact.source == Source::User)
        }
        Self {
            thickness: of_user(&self.thickness),
            quantity: of_user(&self.quantity),
            grade: of_user(&self.grade),
            ..Self::default()
        }
    }

    /// Whether any of it comes from free text.
    pub fn is_guessed(&self) -> bool {
        let sources = [
            self.thickness.as_ref().map(|fact| fact.source),
            self.quantity.as_ref().map(|fact| fact.source),
            self.grade.as_ref().map(|fact| fact.source),
        ];
        sources.into_iter().flatten().any(|source| !source.is_certain())
    }

    /// With the grade as the shop calls it.
    pub fn metal(&self, grades: &Grades) -> Metal {
        let grade = self.grade().map(|grade| grades.usual(grade));
        Metal { grade, thickness: self.thickness(), section: self.section.clone() }
    }

    pub fn is_in_assembly(&self) -> bool {
        self.quantity.as_ref().is_some_and(|fact| fact.source == Source::Assembly)
    }

    pub fn thickness(&self) -> Option<f64> {
        self.thickness.as_ref().map(|fact| fact.value)
    }

    pub fn quantity(&self) -> Option<u32> {
        self.quantity.as_ref().map(|fact| fact.value)
    }

    pub fn grade(&self) -> Option<&str> {
        self.grade.as_ref().map(|fact| fact.value.as_str())
    }

    /// How many to make when `asked` are ordered: of an assembly, so many sets.
    pub fn quantity_for(&self, asked: u32) -> u32 {
        asked.saturating_mul(self.quantity().filter(|_| self.is_in_assembly()).unwrap_or(1))
    }
}
