//! What the page does with an engine.

use pmachine_playground::Engine;
use serde_json::{Value, json};

#[derive(Default)]
pub struct User(pub Engine);

impl User {
    pub fn pascal(source: &str) -> Self {
        Self::with(source, "pascal", false, 1000)
    }

    pub fn pcode(source: &str) -> Self {
        Self::with(source, "pcode", false, 1000)
    }

    pub fn with(source: &str, language: &str, check: bool, cells: usize) -> Self {
        let mut user = Self::default();
        assert_eq!(user.load(source, language, check, cells)["problems"], json!([]));
        user
    }

    pub fn load(&mut self, source: &str, language: &str, check: bool, cells: usize) -> Value {
        self.ask(
            json!({ "ask": "load", "source": source, "language": language, "check": check, "cells": cells }),
        )
    }

    pub fn ask(&mut self, request: Value) -> Value {
        serde_json::from_str(&self.0.ask(&request.to_string()).unwrap()).unwrap()
    }

    /// Asks, lets the run come to rest, and gives the view.
    pub fn tell(&mut self, request: Value) -> Value {
        self.ask(request);
        while self.0.advance() {}
        self.view()
    }

    pub fn view(&mut self) -> Value {
        self.ask(json!({ "ask": "view" }))
    }

    pub fn go(&mut self, goal: &str) -> Value {
        self.tell(json!({ "ask": "go", "goal": goal }))
    }

    pub fn back(&mut self, goal: &str) -> Value {
        self.tell(json!({ "ask": "back", "goal": goal }))
    }

    pub fn type_lines(&mut self, lines: &[&str]) -> Value {
        self.tell(json!({ "ask": "type", "lines": lines }))
    }

    pub fn break_at(&mut self, lines: &[u32]) -> Value {
        self.ask(json!({ "ask": "breakpoints", "lines": lines }))
    }
}

pub fn has_ended(view: &Value) -> bool {
    view["status"] == "done" || view["status"] == "trapped"
}

pub fn rows(view: &Value) -> &[Value] {
    view["picture"]["rows"].as_array().unwrap()
}

/// The cells that pass a test, each as `5 answer = 6`.
pub fn cells(view: &Value, test: impl Fn(&Value) -> bool) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let chosen = rows(view).iter().filter(|row| row["is"] == "cell" && test(row));
    chosen
        .map(|cell| format!("{} {} = {}", cell["address"], text(&cell["name"]), text(&cell["text"])))
        .collect()
}

pub fn transcript(view: &Value) -> String {
    view["console"]["parts"].as_array().unwrap().iter().map(|part| part[1].as_str().unwrap()).collect()
}
