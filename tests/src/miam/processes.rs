//! The actions on parallel action descriptors (1.7.2, 3.5).

use pmachine_core::TrapKind;

use super::machine::Machine;
use super::store::{Action, Broken, C, FICTITIOUS, Key, Object, Pointer, Process, require};

impl Machine<'_> {
    pub(super) fn set_process(&mut self, site: Pointer, process: Process) {
        self.descriptors.retain(|&other| other != site);
        if process != Process::Complete {
            self.descriptors.push(site);
        }
        self.store.0[site.0].cells.insert(site.1, Object::Process(process.into()));
    }

    fn process(&self, site: Pointer) -> Process {
        match self.store.get(site) {
            Object::Process(process) => *process,
            other => panic!("{other:?} has overwritten a process descriptor"),
        }
    }

    /// `Spawner(p)` (1.5.2.d): the parent, the processes, and the locale.
    fn spawner(&self, Pointer(key, i): Pointer) -> Option<(Pointer, Vec<Pointer>, Key)> {
        self.store.0[key].cells.range(..i).rev().find_map(|(&at, object)| match *object {
            Object::Parallel { parent, processes, locale } => {
                Some((parent, (1..=processes).map(|n| Pointer(key, at + n)).collect(), locale))
            }
            _ => None,
        })
    }

    /// The areas that the processes keep alive.
    pub(super) fn process_roots(&self) -> Vec<Key> {
        let held = |&site: &Pointer| match self.process(site) {
            Process::Halted { semaphore, t, s, .. } => vec![site.0, t, s, semaphore.map_or(C, |site| site.0)],
            _ => vec![site.0],
        };
        self.descriptors.iter().flat_map(held).collect()
    }

    fn halt(&mut self, site: Pointer, semaphore: Option<Pointer>, label: Object) {
        self.haltings += 1;
        self.set_process(
            site,
            Process::Halted { semaphore, t: self.t, s: self.s, label, turn: self.haltings },
        );
    }

    /// 1.7.2.c.
    fn search_process(&mut self) -> Action {
        let (mut able, mut waiting) = (Vec::new(), Vec::new());
        for &site in &self.descriptors {
            if let Process::Halted { semaphore, t, s, label, turn } = self.process(site) {
                match semaphore.is_none_or(|semaphore| self.store.get(semaphore).integer() >= 1) {
                    true => able.push((turn, site, t, s, label)),
                    false => waiting.push(self.labelled(&label)),
                }
            }
        }
        let Some((_, site, t, s, label)) = able.into_iter().min_by_key(|process| process.0) else {
            waiting.sort();
            self.waiting = waiting.iter().map(|&at| self.program[at].line).collect();
            return Err(Broken(TrapKind::Error, "deadlock".into()));
        };
        self.set_process(site, Process::Running);
        (self.p, self.t, self.s) = (site, t, s);
        self.goto(label)
    }

    /// 3.5.a.
    pub(super) fn spawn(&mut self, mut labels: Vec<Object>, site: Pointer) -> Action {
        let processes = labels.len() as i64;
        self.store.dot(site, processes)?;
        let overwrites_p = self.p.0 == site.0 && (site.1..=site.1 + processes).contains(&self.p.1);
        require(!overwrites_p, TrapKind::Error, "overwrite")?;
        let locale = if self.store.0[site.0].is_locale { site.0 } else { self.t };
        self.store.put(Object::Parallel { parent: self.p, processes, locale }, site)?;
        self.set_process(self.p, Process::Spawned(labels.pop().unwrap()));
        self.p = Pointer(site.0, site.1 + 1);
        self.set_process(self.p, Process::Running);
        for (label, n) in labels.into_iter().zip(2..) {
            self.halt(Pointer(site.0, site.1 + n), None, label);
        }
        Ok(())
    }

    /// 3.5.b.
    pub(super) fn complete(&mut self) -> Action {
        require(self.p.0 != FICTITIOUS, TrapKind::Error, "outside a parallel action")?;
        let (parent, processes, _) = self.spawner(self.p).unwrap();
        let Process::Spawned(label) = self.process(parent) else { panic!("the parent has not spawned") };
        self.set_process(self.p, Process::Complete);
        if processes.iter().any(|&site| self.process(site) != Process::Complete) {
            return self.search_process();
        }
        self.set_process(parent, Process::Running);
        self.p = parent;
        self.goto(label)
    }

    /// 3.5.d.
    pub(super) fn down(&mut self, label: Object, semaphore: Pointer) -> Action {
        let level = self.store.get(semaphore).integer();
        if level >= 1 {
            return self.store.put(Object::Integer(level - 1), semaphore);
        }
        self.halt(self.p, Some(semaphore), label);
        self.search_process()
    }

    /// Whether P belongs to a parallel action of the locale `k`.
    pub(super) fn runs_in(&self, k: Key) -> bool {
        self.spawner(self.p).is_some_and(|(.., locale)| locale == k)
    }

    /// 1.7.2.d.
    pub(super) fn discard_par(&mut self, k: Key) -> Action {
        if self.runs_in(k) {
            self.p = self.spawner(self.p).unwrap().0;
            self.discard_children(self.p);
            self.set_process(self.p, Process::Running);
            self.discard_par(k)
        } else if k != self.t {
            require(k != C, TrapKind::Error, "not on the upon-chain")?;
            self.discard_par(self.store.get(Pointer(k, 0)).area().unwrap())
        } else {
            Ok(())
        }
    }

    fn discard_children(&mut self, parent: Pointer) {
        for site in self.descriptors.clone() {
            if self.spawner(site).is_some_and(|spawner| spawner.0 == parent) {
                self.discard_children(site);
                self.set_process(site, Process::Complete);
            }
        }
    }
}
