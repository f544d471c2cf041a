//! The names that one module defines, imports and mentions, outside its tests.

use proc_macro2::{Spacing, TokenStream, TokenTree};
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Ident, Item, Meta, Token, UseTree, Visibility};

/// The segments of a path as it is written, such as `super`, `model` and `Wall`.
pub type Path = Vec<String>;

/// One name that a module defines, or one leaf of a `use` tree.
pub struct Binding {
    pub kind: Kind,
    /// Whether it has any kind of `pub`.
    pub is_public: bool,
}

pub enum Kind {
    Item { name: String },
    Import { name: String, path: Path },
    Glob { path: Path },
}

#[derive(Default)]
pub struct Names {
    /// A `use` inside a function counts as the module's.
    pub bindings: Vec<Binding>,
    /// The paths in types, expressions, patterns and the arguments of macros.
    pub mentions: Vec<Path>,
}

impl Names {
    /// Leaves out the modules among `items`.
    pub fn of(items: &[Item]) -> Self {
        let mut names = Self::default();
        for item in items.iter().filter(|item| !is_test_only(item)) {
            if let Some((name, visibility)) = definition(item) {
                names.bind(Kind::Item { name: name.to_string() }, visibility);
            }
            names.visit_item(item);
        }
        names
    }

    fn bind(&mut self, kind: Kind, visibility: &Visibility) {
        let is_public = !matches!(visibility, Visibility::Inherited);
        self.bindings.push(Binding { kind, is_public });
    }

    fn add_use(&mut self, tree: &UseTree, prefix: &[String], visibility: &Visibility) {
        let joined = |last: &Ident| [prefix, &[last.to_string()]].concat();
        let import = |last: &Ident, rename: Option<&Ident>| {
            let is_prefix = last == "self" && !prefix.is_empty();
            let path = if is_prefix { prefix.to_vec() } else { joined(last) };
            let name = rename.map_or_else(|| path[path.len() - 1].clone(), Ident::to_string);
            Kind::Import { name, path }
        };
        match tree {
            UseTree::Path(step) => self.add_use(&step.tree, &joined(&step.ident), visibility),
            UseTree::Group(group) => {
                group.items.iter().for_each(|tree| self.add_use(tree, prefix, visibility));
            }
            UseTree::Name(leaf) => self.bind(import(&leaf.ident, None), visibility),
            UseTree::Rename(leaf) => self.bind(import(&leaf.ident, Some(&leaf.rename)), visibility),
            UseTree::Glob(_) => self.bind(Kind::Glob { path: prefix.to_vec() }, visibility),
        }
    }

    /// A macro's arguments have no grammar, so any words that `::` joins are taken for a path.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            match (token, &tokens[..index]) {
                (TokenTree::Group(group), _) => self.add_tokens(group.stream()),
                (
                    TokenTree::Ident(word),
                    [.., TokenTree::Ident(_), TokenTree::Punct(a), TokenTree::Punct(b)],
                ) if (a.as_char(), a.spacing(), b.as_char()) == (':', Spacing::Joint, ':') => {
                    if let Some(path) = self.mentions.last_mut() {
                        path.push(word.to_string());
                    }
                }
                (TokenTree::Ident(word), _) => self.mentions.push(vec![word.to_string()]),
                _ => {}
            }
        }
    }
}

impl Visit<'_> for Names {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Mod(_) => {}
            _ if is_test_only(item) => {}
            Item::Use(import) if import.leading_colon.is_some() => {}
            Item::Use(import) => self.add_use(&import.tree, &[], &import.vis),
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_impl_item_fn(&mut self, method: &syn::ImplItemFn) {
        if !needs_test(&method.attrs) {
            visit::visit_impl_item_fn(self, method);
        }
    }

    fn visit_field(&mut self, field: &syn::Field) {
        if !needs_test(&field.attrs) {
            visit::visit_field(self, field);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.leading_colon.is_none() {
            self.mentions.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }

    fn visit_attribute(&mut self, _: &Attribute) {}
}

fn definition(item: &Item) -> Option<(&Ident, &Visibility)> {
    Some(match item {
        Item::Const(it) => (&it.ident, &it.vis),
        Item::Enum(it) => (&it.ident, &it.vis),
        Item::Fn(it) => (&it.sig.ident, &it.vis),
        Item::Macro(it) => (it.ident.as_ref()?, &Visibility::Inherited),
        Item::Static(it) => (&it.ident, &it.vis),
        Item::Struct(it) => (&it.ident, &it.vis),
        Item::Trait(it) => (&it.ident, &it.vis),
        Item::Type(it) => (&it.ident, &it.vis),
        Item::Union(it) => (&it.ident, &it.vis),
        _ => return None,
    })
}

pub fn is_test_only(item: &Item) -> bool {
    needs_test(match item {
        Item::Const(it) => &it.attrs,
        Item::Enum(it) => &it.attrs,
        Item::Fn(it) => &it.attrs,
        Item::Impl(it) => &it.attrs,
        Item::Macro(it) => &it.attrs,
        Item::Mod(it) => &it.attrs,
        Item::Static(it) => &it.attrs,
        Item::Struct(it) => &it.attrs,
        Item::Trait(it) => &it.attrs,
        Item::Type(it) => &it.attrs,
        Item::Union(it) => &it.attrs,
        Item::Use(it) => &it.attrs,
        _ => return false,
    })
}

/// Whether there is a `cfg(test)` or a `cfg(all(test, ..))`.
fn needs_test(attributes: &[Attribute]) -> bool {
    fn lists_test(meta: &Meta, list_name: &str) -> bool {
        let parser = Punctuated::<Meta, Token![,]>::parse_terminated;
        let conditions = meta.require_list().and_then(|list| list.parse_args_with(parser));
        meta.path().is_ident(list_name)
            && conditions.is_ok_and(|conditions| {
                conditions.iter().any(|it| it.path().is_ident("test") || lists_test(it, "all"))
            })
    }
    attributes.iter().any(|attribute| lists_test(&attribute.meta, "cfg"))
}
