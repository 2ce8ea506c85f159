//! A simulated room with a heater and a button, far quicker than a real one. A product puts its sensor and its
//! relay behind the same methods.

const OUTSIDE: f32 = 10.0;

/// Where the temperature would end if the heater stayed on.
const HEATED: f32 = 40.0;

/// The room goes most of the way to its final temperature in this many milliseconds.
const TIME_CONSTANT: f32 = 20_000.0;

/// The button presses itself this often, in milliseconds.
const BUTTON_PERIOD: u32 = 2000;

pub struct Room {
    celsius: f32,
    heater: bool,
    /// The time at which it had that temperature.
    at: u32,
    pressed_at: u32,
}

impl Room {
    pub fn new() -> Self {
        Self { celsius: 19.0, heater: false, at: board::millis(), pressed_at: board::millis() }
    }

    /// Whether the button was pressed since this was last asked.
    pub fn take_press(&mut self) -> bool {
        let now = board::millis();
        let is_pressed = now.wrapping_sub(self.pressed_at) >= BUTTON_PERIOD;
        if is_pressed {
            self.pressed_at = now;
        }
        is_pressed
    }

    /// In degrees Celsius.
    pub fn temperature(&mut self) -> f32 {
        let now = board::millis();
        let elapsed = now.wrapping_sub(core::mem::replace(&mut self.at, now)) as f32;
        let goal = if self.heater { HEATED } else { OUTSIDE };
        self.celsius += (goal - self.celsius) * elapsed / (elapsed + TIME_CONSTANT);
        self.celsius
    }

    pub fn switch_heater(&mut self, power: bool) {
        let tenths = (self.temperature() * 10.0) as i32;
        if core::mem::replace(&mut self.heater, power) != power {
            defmt::info!(
                "heater {=str} at {=i32}.{=i32} °C",
                if power { "on" } else { "off" },
                tenths / 10,
                tenths % 10
            );
        }
    }
}
