pub enum Marker {
    Braille,
    Block,
}
