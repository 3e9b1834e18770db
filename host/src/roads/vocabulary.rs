//! What the name of a profile says about how its vehicles move.

/// The profile of a vehicle that names none.
pub const DEFAULT_PROFILE: &str = "car";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Truck,
    Car,
    Wheelchair,
    Bicycle,
    Foot,
}

/// The words by which VROOM, OSRM, Valhalla and openrouteservice name profiles. The first row that has a word of a
/// profile counts, so that `motor_bike` is no bicycle.
const WORDS: [(&str, Mode); 5] = [
    ("truck hgv", Mode::Truck),
    ("car auto driving van motor", Mode::Car),
    ("wheelchair", Mode::Wheelchair),
    ("bike bikes biking bicycle cycle cycling cyclist bikeshare ebike cargobike racingbike mtb", Mode::Bicycle),
    ("foot walk walker walking pedestrian hike hiking", Mode::Foot),
];

impl Mode {
    /// The mode of a profile such as `foot` or `cycling-road`, if it has a known word.
    pub fn of(profile: &str) -> Option<Self> {
        let name = profile.to_lowercase();
        let has = |word: &str| name.split(|letter: char| !letter.is_alphabetic()).any(|part| part == word);
        WORDS.into_iter().find(|(words, _)| words.split(' ').any(has)).map(|(_, mode)| mode)
    }
}
