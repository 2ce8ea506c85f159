//! Programs: opening or compiling one, and what Lua can ask about it.

use std::cell::{OnceCell, RefCell};
use std::path::PathBuf;
use std::rc::Rc;

use mlua::{FromLua, Lua, LuaString, Table, UserData, UserDataMethods};
use pmachine_assembler::DebugInfo;
use pmachine_compiler::{Dialect, Language, Options, PcodeDialect, Source};
use pmachine_core::Program;
use pmachine_core::interface::{Exported, Parameter, Signature, Type};
use pmachine_debugger::{Debugger, Meter};
use pmachine_desktop::{DEFAULT_STORE_CELLS, Files, Member, OpenError, Script, ScriptFile};

use crate::word::Word;
use crate::{Outcome, reply};

/// An import or an exported function, decoded once so that a call need not read the image.
pub struct Routine<'a> {
    pub name: &'a str,
    pub parameters: Vec<Parameter<'a>>,
    pub result: Option<Type<'a>>,
    /// Whether its arguments and result are a few words, by value.
    pub direct: bool,
}

/// The most arguments of a [direct](Routine::direct) routine.
const DIRECT_ARGUMENTS: usize = 4;

impl<'a> Routine<'a> {
    fn new(name: &'a str, Signature { parameters, result, .. }: Signature<'a>) -> Self {
        let parameters = Vec::from_iter(parameters);
        let direct = parameters.len() <= DIRECT_ARGUMENTS
            && parameters.iter().all(|parameter| !parameter.var && Word::holds(&parameter.ty))
            && result.as_ref().is_none_or(Word::holds);
        Self { name, parameters, result, direct }
    }
}

/// What all the machines of a program share.
pub struct Interface<'a> {
    pub program: Program<'a>,
    pub debug: Option<DebugInfo>,
    pub imports: Vec<Routine<'a>>,
    /// By the index of the export. A variable has none.
    functions: Vec<Option<(i32, Routine<'a>)>>,
    debugger: OnceCell<Debugger>,
    /// Only with the option `coverage` or `profile`.
    pub meter: Option<RefCell<Meter>>,
}

impl<'a> Interface<'a> {
    fn new(script: &'a Script, is_metered: bool) -> Self {
        let program = script.program();
        let functions = program.exports().map(|export| match export.item {
            Exported::Function(signature) => Some((export.address, Routine::new(export.name, signature))),
            _ => None,
        });
        let imports = program.imports().map(|import| Routine::new(import.name, import.signature)).collect();
        let (debug, functions, debugger) = (DebugInfo::of(&program), functions.collect(), OnceCell::new());
        let meter = is_metered.then(|| Meter::new(debugger.get_or_init(|| Debugger::new(&program))).into());
        Self { program, debug, imports, functions, debugger, meter }
    }

    pub fn debugger(&self) -> &Debugger {
        self.debugger.get_or_init(|| Debugger::new(&self.program))
    }

    /// The exported function with this index, and its code address.
    #[inline]
    pub fn function(&self, index: usize) -> Option<&(i32, Routine<'a>)> {
        self.functions.get(index)?.as_ref()
    }

    /// The bound, unless there is none or an open array from Lua may need more.
    pub fn default_store(&self) -> usize {
        let mut parameters = self.functions.iter().flatten().flat_map(|(_, function)| &function.parameters);
        let open = parameters.any(|parameter| matches!(parameter.ty, Type::OpenArray { .. }));
        match self.program.store_bound() {
            Some(bound) if !open => bound,
            bound => bound.unwrap_or(0) + DEFAULT_STORE_CELLS,
        }
    }
}

self_cell::self_cell! {
    /// A script, and what was read from its image.
    pub struct Loaded {
        owner: Rc<Script>,
        #[covariant]
        dependent: Interface,
    }
}

/// A program as the Lua half holds it.
pub struct Handle(pub Rc<Loaded>);

impl Handle {
    pub fn new(script: Rc<Script>, is_metered: bool) -> Self {
        Self(Rc::new(Loaded::new(script, |script| Interface::new(script, is_metered))))
    }
}

impl UserData for Handle {
    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        fn program(this: &Handle) -> Program<'_> {
            this.0.borrow_dependent().program
        }
        methods.add_method("name", |_, this, ()| Ok(this.0.borrow_owner().name().to_owned()));
        methods.add_method("bytes", |lua, this, ()| {
            let image = match this.0.borrow_owner().checked_as() {
                None => Ok(lua.create_string(program(this).image())?),
                Some(_) => Err("a program that was compiled with `check` has no image to keep".into()),
            };
            reply(lua, image)
        });
        methods.add_method("imports", |lua, this, ()| {
            let mut imports = Member::imports(&program(this));
            imports.retain(|import| !this.0.borrow_owner().is_probe(import.name));
            members(lua, imports)
        });
        methods.add_method("exports", |lua, this, ()| members(lua, Member::exports(&program(this))));
        methods.add_method("store_bound", |_, this, ()| {
            let (bound, debug) = (program(this).store_bound(), &this.0.borrow_dependent().debug);
            let reason = debug.as_ref().and_then(DebugInfo::unbounded_because);
            Ok((bound, bound.is_none().then(|| reason.unwrap_or("the reason was stripped").to_owned())))
        });
        methods.add_method("disassemble", |_, this, ()| {
            let debug = this.0.borrow_dependent().debug.as_ref();
            let source = debug.and_then(|debug| this.0.borrow_owner().source_for(debug));
            Ok(this.0.borrow_owner().listing().disassembly().listing(source))
        });
        methods.add_method("coverage", |lua, this, ()| reply(lua, this.0.borrow_dependent().coverage(lua)));
        methods.add_method("lcov", |lua, this, ()| reply(lua, this.0.borrow_dependent().lcov()));
        methods.add_method("profile", |lua, this, ()| reply(lua, this.0.borrow_dependent().profile(lua)));
        // By the number of each import that Lua serves: its name and, if it is direct, its number of parameters.
        methods.add_method("links", |lua, this, ()| {
            let links = lua.create_table()?;
            let imports = this.0.borrow_dependent().imports.iter().zip(1..);
            let is_served = |name| Files::provides(name) || this.0.borrow_owner().is_probe(name);
            for (import, number) in imports.filter(|(import, _)| !is_served(import.name)) {
                let link = lua.create_table_from([("name", import.name)])?;
                link.set("arity", import.direct.then_some(import.parameters.len()))?;
                links.set(number, link)?;
            }
            Ok(links)
        });
    }
}

fn members(lua: &Lua, members: Vec<Member<'_>>) -> mlua::Result<Table> {
    let member =
        |Member { name, kind, ty }| lua.create_table_from([("name", name), ("kind", kind), ("type", &ty)]);
    lua.create_sequence_from(members.into_iter().map(member).collect::<mlua::Result<Vec<_>>>()?)
}

/// The options of `pm.open` and `pm.compile`, whose types the Lua half has checked.
pub struct Settings {
    pub language: Option<Language>,
    pub options: Options,
    is_metered: bool,
}

impl Settings {
    pub fn new(table: &Table) -> Outcome<Self> {
        let language = table.raw_get::<Option<String>>("lang")?.map(|name| {
            let known = Language::all().map(Language::name).collect::<Vec<_>>().join(", ");
            Language::from_name(&name).ok_or(format!("unknown language {name:?}; the languages are {known}"))
        });
        let mut options = Options::default().with_folders(&folders(table)?);
        options.check = table.raw_get("check")?;
        let (covers, profiles): (bool, bool) = (table.raw_get("coverage")?, table.raw_get("profile")?);
        options.optimise = table.raw_get::<Option<bool>>("optimise")?.unwrap_or(!options.check && !covers);
        options.dialect = match table.raw_get::<Option<String>>("std")? {
            None => options.dialect,
            Some(name) if name.eq_ignore_ascii_case("iso") => Dialect::Iso,
            Some(name) => return Err(format!("unknown standard {name:?}; the only one is \"iso\"").into()),
        };
        let dialect = table.raw_get::<Option<String>>("dialect")?.map(|name| {
            let known = Vec::from_iter(PcodeDialect::all().map(PcodeDialect::name)).join(", ");
            PcodeDialect::from_name(&name)
                .ok_or(format!("unknown dialect {name:?}; the dialects are {known}"))
        });
        options.pcode_dialect = dialect.transpose()?;
        let language = language.transpose()?.or(options.pcode_dialect.map(|_| Language::Pcode));
        if options.pcode_dialect.is_some() && language != Some(Language::Pcode) {
            return Err("only P-code has a `dialect`".into());
        }
        options.machine = table.raw_get::<Option<u32>>("machine")?.unwrap_or(options.machine);
        options.strip = table.raw_get("strip")?;
        if options.check && (options.optimise || options.strip) {
            return Err("a program with `check` cannot be optimised or stripped".into());
        }
        if covers && options.optimise {
            return Err("a program with `coverage` cannot be optimised".into());
        }
        Ok(Self { language, options, is_metered: covers || profiles })
    }
}

/// The option `paths`: a folder, or a sequence of them.
fn folders(settings: &Table) -> Outcome<Vec<PathBuf>> {
    let mlua::Value::Table(paths) = settings.raw_get("paths")? else {
        return Ok(Vec::from_iter(settings.raw_get::<Option<PathBuf>>("paths")?));
    };
    let folder = |position| match paths.raw_get(position)? {
        mlua::Value::String(_) => Ok(paths.raw_get(position)?),
        _ => Err("the option `paths` must be a string, or a sequence of strings".into()),
    };
    (1..=paths.pairs::<mlua::Value, mlua::Value>().count()).map(folder).collect()
}

fn build(file: Result<ScriptFile, OpenError>, options: &Options, is_metered: bool) -> Outcome<Handle> {
    let handle = Handle::new(file.and_then(|file| file.build(options))?.into(), is_metered);
    match is_metered && handle.0.borrow_dependent().debug.is_none() {
        true => Err("a stripped program has no lines to count for `coverage` or `profile`".into()),
        false => Ok(handle),
    }
}

/// Adds `open`, `compile` and `from_bytes`.
pub fn register(lua: &Lua, native: &Table) -> mlua::Result<()> {
    let open = |lua: &Lua, path: mlua::Value, settings: &Table| {
        let Settings { language, options, is_metered } = Settings::new(settings)?;
        build(ScriptFile::open(&PathBuf::from_lua(path, lua)?, language), &options, is_metered)
    };
    let compile = |text: &[u8], name: &str, settings: &Table| {
        let Settings { language, options, is_metered } = Settings::new(settings)?;
        let source = Source::decode(name, text)?.detached();
        let file = match language.or(Language::from_path(name.as_ref())) {
            None if let Some(dialect) = PcodeDialect::from_text(&source) => {
                ScriptFile::Course(source, dialect)
            }
            language => ScriptFile::Source(source, language.unwrap_or(Language::Pascal)),
        };
        build(Ok(file), &options, is_metered)
    };
    native.set(
        "open",
        lua.create_function(move |lua, (path, settings)| reply(lua, open(lua, path, &settings)))?,
    )?;
    native.set(
        "compile",
        lua.create_function(move |lua, (text, name, settings): (LuaString, LuaString, Table)| {
            reply(lua, compile(&text.as_bytes(), &name.to_string_lossy(), &settings))
        })?,
    )?;
    native.set(
        "from_bytes",
        lua.create_function(|lua, bytes: LuaString| {
            let file = ScriptFile::Image { name: "<bytes>".into(), bytes: bytes.as_bytes().to_vec() };
            reply(lua, build(Ok(file), &Options::default(), false))
        })?,
    )
}
