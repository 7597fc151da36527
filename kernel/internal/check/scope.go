// Package check type-checks cells with go/types, and remembers what they define.
//
// All cells belong to one package. Before each check its scope is emptied, and the earlier definitions that
// the cell mentions are put in a scope around it. Redefinition is then plain shadowing.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"

	"qonvoy/kernel/internal/library"
	"qonvoy/kernel/internal/split"
)

// A Scope holds the definitions of the cells run so far.
type Scope struct {
	Fset    *token.FileSet
	Library *library.Set
	Package *types.Package

	names       map[string]*Entity
	methods     map[*types.TypeName]map[string]*Entity
	predeclared map[string]types.Object
}

// An Entity is what a name stands for. It outlives a redefinition that keeps its type, which is how older
// functions come to see new definitions.
type Entity struct {
	*Declaration
	State any // the variable's storage or the function's code; it belongs to the lowering
}

// A Declaration is one definition of an entity.
type Declaration struct {
	Object types.Object
	Cell   *split.Source
	Text   string // the source with its doc comment; empty for an import

	uses     map[types.Object]*Entity // the session's entities that it refers to
	source   *funcSource
	template *typeTemplate
	bulk     bulk
}

func (d *Declaration) isGeneric() bool {
	fn, ok := d.Object.(*types.Func)
	return ok && d.source != nil && (fn.Signature().TypeParams() != nil || fn.Signature().RecvTypeParams() != nil)
}

// funcSource is kept so that later cells can instantiate a function or method, or build it again.
type funcSource struct {
	cell *split.Cell
	decl *ast.FuncDecl
	info *types.Info
}

// NewScope returns a scope with no definitions.
func NewScope(fset *token.FileSet, lib *library.Set) *Scope {
	s := &Scope{
		Fset:    fset,
		Library: lib,
		Package: types.NewPackage("main", "main"),
		names:   map[string]*Entity{},
		methods: map[*types.TypeName]map[string]*Entity{},
	}
	s.predeclare()
	return s
}

// Names lists the names that cells have defined or imported, in order.
func (s *Scope) Names() []string { return slices.Sorted(maps.Keys(s.names)) }

// Lookup returns what a cell has defined under name, or nil.
func (s *Scope) Lookup(name string) *Entity { return s.names[name] }

// Method returns the current entity of a method that a cell declared, or nil.
func (s *Scope) Method(method *types.Func) *Entity {
	if named := receiverOf(method); named != nil {
		return s.methods[named.Obj()][method.Name()]
	}
	return nil
}

// resolve returns what name means to a new cell, or nil. Packages need no import before a dot.
func (s *Scope) resolve(name string, beforeDot bool) types.Object {
	if entity := s.names[name]; entity != nil {
		return entity.Object
	}
	if obj := s.Predeclared(name); obj != nil {
		return obj
	}
	if paths := s.Library.Named(name); beforeDot && len(paths) == 1 {
		if pkg, err := s.Library.Import(paths[0]); err == nil {
			return types.NewPkgName(token.NoPos, s.Package, name, pkg)
		}
	}
	return nil
}

// receiverOf returns the uninstantiated type that declares a concrete method, or nil for anything else.
func receiverOf(obj types.Object) *types.Named {
	fn, ok := obj.(*types.Func)
	if !ok || fn.Signature().Recv() == nil {
		return nil
	}
	typ := types.Unalias(fn.Signature().Recv().Type())
	if pointer, ok := typ.(*types.Pointer); ok {
		typ = types.Unalias(pointer.Elem())
	}
	if named, ok := typ.(*types.Named); ok && !types.IsInterface(named) {
		return named.Origin()
	}
	return nil
}
