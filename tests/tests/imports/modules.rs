//! Reads a crate's modules, and follows each path in them to the file that defines its item.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree, Visibility};

use crate::graph::Graph;

/// A path's segments. That of a module starts at the crate's root.
type Segments = Vec<String>;
/// Gives a file's text by its path, if there is such a file.
type Read<'a> = &'a dyn Fn(&str) -> Option<String>;

/// No real chain of re-exports is this long, but two globs can refer to each other for ever.
const LONGEST_CHAIN: usize = 12;

#[derive(Default)]
struct Module {
    file: String,
    defined: BTreeSet<String>,
    /// What each `use` calls its item, and the item's path as written.
    aliases: BTreeMap<String, Segments>,
    globs: Vec<Segments>,
    /// The path of each `use`. A re-export alone is no use.
    uses: BTreeSet<Segments>,
    /// Every other path in the module.
    paths: BTreeSet<Segments>,
}

#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

/// Which is meant where a function shares its name with a module. A `use` takes both, and only a call shows the function.
#[derive(Clone, Copy, PartialEq)]
enum Prefer {
    Module,
    Item,
}

enum Target {
    Module(Segments),
    Item { file: String, name: String },
}

/// The imports of the crate whose first file is `root`.
pub fn imports(root: &str, read: Read<'_>) -> Graph {
    let mut modules = Crate::default();
    modules.add_file(Vec::new(), root, &read(root).expect("the crate has its root"), read);
    let mut graph = Graph::default();
    for (at, module) in &modules.0 {
        let uses = module.uses.iter().map(|path| (path, Prefer::Module));
        for (path, prefer) in uses.chain(module.paths.iter().map(|path| (path, Prefer::Item))) {
            if let Some(Target::Item { file, name }) = modules.resolve(at, path, prefer, 0) {
                graph.add(&module.file, &file, &name);
            }
        }
    }
    graph
}

impl Crate {
    fn add_file(&mut self, at: Segments, file: &str, text: &str, read: Read<'_>) {
        let parsed = syn::parse_file(text).unwrap_or_else(|error| panic!("{file}: {error}"));
        self.add_items(at, file, &parsed.items, read);
    }

    fn add_items(&mut self, at: Segments, file: &str, items: &[Item], read: Read<'_>) {
        let mut module = Module { file: file.into(), ..Module::default() };
        for item in items.iter().filter(|item| !is_test(attributes(item))) {
            let Item::Mod(child) = item else {
                module.defined.extend(defined_name(item));
                module.visit_item(item);
                continue;
            };
            let child_at = [&at[..], &[child.ident.to_string()]].concat();
            if let Some((_, items)) = &child.content {
                self.add_items(child_at, file, items, read);
            } else {
                let stem = child_at.join("/");
                let candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
                let found = candidates.into_iter().find_map(|file| Some((read(&file)?, file)));
                let (text, file) = found.unwrap_or_else(|| panic!("the module {stem} has no file"));
                self.add_file(child_at, &file, &text, read);
            }
        }
        self.0.insert(at, module);
    }

    /// `None` for a path into another crate, or to a local variable.
    fn resolve(&self, from: &Segments, path: &[String], prefer: Prefer, depth: usize) -> Option<Target> {
        let mut at = from.clone();
        for (index, segment) in path.iter().enumerate() {
            let prefer = if index + 1 == path.len() { prefer } else { Prefer::Module };
            match segment.as_str() {
                "crate" => at.clear(),
                "super" => _ = at.pop(),
                "self" => {}
                name => match self.look_up(&at, name, prefer, depth) {
                    Some(Target::Module(module)) => at = module,
                    // The compiler has found the item in this module, so one of its macros must define it.
                    None if index > 0 && !self.0[&at].aliases.contains_key(name) => {
                        return Some(Target::Item { file: self.0[&at].file.clone(), name: name.into() });
                    }
                    item => return item,
                },
            }
        }
        Some(Target::Module(at))
    }

    fn look_up(&self, at: &Segments, name: &str, prefer: Prefer, depth: usize) -> Option<Target> {
        let module = self.0.get(at).filter(|_| depth < LONGEST_CHAIN)?;
        let child = [&at[..], &[name.into()]].concat();
        let child = self.0.contains_key(&child).then_some(Target::Module(child));
        if prefer == Prefer::Module && child.is_some() {
            return child;
        }
        if module.defined.contains(name) {
            return Some(Target::Item { file: module.file.clone(), name: name.into() });
        }
        if let Some(path) = module.aliases.get(name) {
            return self.resolve(at, path, prefer, depth + 1);
        }
        let through_glob = |glob: &Segments| match self.resolve(at, glob, Prefer::Module, depth + 1)? {
            Target::Module(source) => self.look_up(&source, name, prefer, depth + 1),
            Target::Item { .. } => None,
        };
        let is_glob_root = module.globs.iter().any(|glob| glob[0] == name);
        child.or_else(|| module.globs.iter().filter(|_| !is_glob_root).find_map(through_glob))
    }
}

impl Module {
    fn add_use(&mut self, mut path: Segments, tree: &UseTree, is_re_export: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, is_re_export);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(path.clone(), tree, is_re_export));
            }
            UseTree::Glob(_) => {
                self.uses.insert(path.clone());
                return self.globs.push(path);
            }
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        if !is_re_export {
            self.uses.insert(path.clone());
        }
        self.aliases.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }

    /// A macro's arguments are not parsed, so any run of names joined by `::` counts as a path.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let mut path = Segments::new();
        let mut colons = 0;
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' && (colons > 0 || mark.spacing() == Spacing::Joint) => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                TokenTree::Ident(name) => self.add_path(std::mem::replace(&mut path, vec![name.to_string()])),
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                _ => {}
            }
            colons = 0;
        }
        self.add_path(path);
    }

    /// A lone lower-case name is mostly a variable. If it is an imported function, its `use` counts.
    fn add_path(&mut self, path: Segments) {
        if path.len() > 1 || path.first().is_some_and(|name| name.starts_with(char::is_uppercase)) {
            self.paths.insert(path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Vec::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !is_test(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_expr_call(&mut self, call: &syn::ExprCall) {
        if let syn::Expr::Path(function) = &*call.func {
            self.paths.insert(segments(&function.path));
        }
        visit::visit_expr_call(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.add_path(segments(path));
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.add_tokens(call.tokens.clone());
        visit::visit_macro(self, call);
    }
}

fn segments(path: &syn::Path) -> Segments {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

fn is_test(attributes: &[Attribute]) -> bool {
    let is_cfg_test = |list: &syn::MetaList| list.path.is_ident("cfg") && list.tokens.to_string() == "test";
    attributes.iter().any(|attribute| attribute.meta.require_list().is_ok_and(is_cfg_test))
}

fn attributes(item: &Item) -> &[Attribute] {
    match item {
        Item::Const(item) => &item.attrs,
        Item::Enum(item) => &item.attrs,
        Item::Fn(item) => &item.attrs,
        Item::Impl(item) => &item.attrs,
        Item::Macro(item) => &item.attrs,
        Item::Mod(item) => &item.attrs,
        Item::Static(item) => &item.attrs,
        Item::Struct(item) => &item.attrs,
        Item::Use(item) => &item.attrs,
        _ => &[],
    }
}

fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Macro(syn::ItemMacro { ident: Some(name), .. }) => name,
        _ => return None,
    };
    Some(name.to_string())
}
