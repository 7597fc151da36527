package check

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"qonvoy/kernel/internal/library"
	"qonvoy/kernel/internal/overrun"
	"qonvoy/kernel/internal/split"
)

// A Unit is a checked cell. It has changed nothing for good until Commit; Rollback must be called otherwise.
type Unit struct {
	*split.Cell
	Scope       *Scope
	Info        *types.Info
	Main        *ast.FuncDecl // runs the cell's statements
	Definitions []Definition
	Result      Result
	// NewMethodSets are the earlier cells' types that gain a method here, or change one's signature.
	NewMethodSets []*types.Named

	imports        []types.Object
	last           ast.Expr                 // the expression whose value is shown
	kept           map[string]*typeTemplate // the types that it declares again, unchanged
	extendsGeneric bool                     // it declares a method on an earlier cell's generic type
	entities       map[types.Object]*Entity
	sources        []*split.Cell // the earlier cells whose code is built with this one
	scale          *scale
	tooBulky       bool
	undo           []func()
	problems       split.Problems
}

// A Definition gives an entity, new or old, its next declaration.
type Definition struct {
	Entity *Entity
	*Declaration
}

// Check type-checks a cell. The error is split.Problems.
func (s *Scope) Check(cell *split.Cell) (*Unit, error) {
	u := s.Analyze(cell, library.NewInfo())
	if len(u.problems) == 0 {
		u.define()
	}
	if len(u.problems) > 0 {
		u.Rollback()
		slices.SortStableFunc(u.problems, func(a, b split.Problem) int {
			return slices.Compare([]int{a.Line, a.Column}, []int{b.Line, b.Column})
		})
		return nil, slices.Compact(u.problems)
	}
	u.assignGlobals()
	u.initializeHoisted()
	u.captureResult()
	return u, nil
}

// Analyze fills info with as much as can be learnt from a cell, whatever its errors. Call Rollback afterwards.
func (s *Scope) Analyze(cell *split.Cell, info *types.Info) (u *Unit) {
	u = &Unit{Cell: cell, Scope: s, Info: info, entities: map[types.Object]*Entity{}}
	defer func() {
		// go/types was not made for cells, and a fault in it must not cost the session its variables.
		if cause := recover(); cause != nil {
			u.problem(token.NoPos, "unsupported: this cell cannot be checked (%v); try splitting it", cause)
		}
	}()
	defer overrun.Watch(cell.Tokens)()
	if !u.checkBulk() {
		u.Decls, u.Body.List = nil, nil
	}
	u.resolveImports()
	declarationsOnly := u.hoistVariables()
	u.keepUnchangedTypes()
	u.Decls = slices.DeleteFunc(u.Decls, func(decl ast.Decl) bool {
		gen, ok := decl.(*ast.GenDecl)
		return ok && len(gen.Specs) == 0 // go/types asks for its end, and it has none
	})
	u.callEntryPoints(declarationsOnly)
	u.initializeVariables()
	u.markResult()
	u.Main = &ast.FuncDecl{
		Name: ast.NewIdent("·cell"),
		Type: &ast.FuncType{Func: cell.Body.Lbrace, Params: &ast.FieldList{}},
		Body: cell.Body,
	}

	session := u.sessionScope()
	variables := types.NewScope(session, token.NoPos, token.NoPos, "variables")
	*s.Package.Scope() = *types.NewScope(variables, token.NoPos, token.NoPos, "cell")

	hooks := newHooks(s.Package, session)
	decls := []ast.Decl{
		hooks.beforeBodies(u.attachMethods),
		hooks.betweenBodies(u.renewInstances),
		u.Main,
		hooks.betweenBodies(func() {
			for variable := range u.variables {
				variables.Insert(variable)
			}
		}),
	}
	var failures []types.Error
	config := &types.Config{Sizes: hooks, Error: func(err error) {
		if failure := (types.Error{}); errors.As(err, &failure) {
			failures = append(failures, failure)
		}
	}}
	file := &ast.File{Name: ast.NewIdent("main"), Decls: append(decls, cell.Decls...)}
	_ = types.NewChecker(config, s.Fset, s.Package, info).Files([]*ast.File{file}) // Error has seen them all
	u.report(failures)
	return u
}

// Rollback undoes the check's effects on the scope.
func (u *Unit) Rollback() {
	for _, undo := range slices.Backward(u.undo) {
		undo()
	}
	u.undo = nil
	u.renewInstances()
	u.Release(u.Scope.Fset)
}

func (u *Unit) problem(pos token.Pos, format string, args ...any) {
	u.problems = append(u.problems, u.Problem(pos, format, args...))
}

func (u *Unit) report(failures []types.Error) {
	const maxExplained = 30 // each takes a search of the cell
	for _, failure := range failures {
		switch {
		case strings.HasPrefix(failure.Msg, "declared and not used"),
			strings.HasSuffix(failure.Msg, "declared and not used") && !strings.HasPrefix(failure.Msg, "label "):
		case u.last != nil && strings.HasSuffix(failure.Msg, "is not used") && failure.Pos == u.last.Pos():
		case strings.HasPrefix(failure.Msg, "\t"): // a second place that belongs to the error before it
		case len(u.problems) >= maxExplained:
			u.problem(failure.Pos, "%s", failure.Msg)
		default:
			u.problem(failure.Pos, "%s", u.explain(failure))
		}
	}
}

func (u *Unit) resolveImports() {
	for _, spec := range u.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		pkg, err := u.Scope.Library.Import(path)
		switch {
		case err != nil:
			u.problem(spec.Path.Pos(), "%v%s", err, DidYouMean(path, u.Scope.Library.Paths()))
		case spec.Name == nil:
			u.imports = append(u.imports, types.NewPkgName(spec.Pos(), u.Scope.Package, pkg.Name(), pkg))
		case spec.Name.Name == ".":
			for _, name := range pkg.Scope().Names() {
				if token.IsExported(name) {
					u.imports = append(u.imports, pkg.Scope().Lookup(name))
				}
			}
		case spec.Name.Name != "_":
			u.imports = append(u.imports, types.NewPkgName(spec.Pos(), u.Scope.Package, spec.Name.Name, pkg))
		}
	}
}

// sessionScope holds only the names that the cell mentions, so a check costs the same however old the session.
func (u *Unit) sessionScope() *types.Scope {
	// A scope is listed in its parent unless that is the universe, so this chain can be collected.
	scope := types.NewScope(types.Universe, token.NoPos, token.NoPos, "session")
	for _, obj := range slices.Backward(u.imports) {
		scope.Insert(obj)
	}
	mention := func(name string, beforeDot bool) {
		if scope.Lookup(name) != nil {
			return
		}
		if obj := u.Scope.resolve(name, beforeDot); obj != nil {
			scope.Insert(obj)
		}
	}
	for node := range u.nodes {
		switch node := node.(type) {
		case *ast.Ident:
			mention(node.Name, false)
		case *ast.SelectorExpr:
			if name, ok := node.X.(*ast.Ident); ok {
				mention(name.Name, true)
			}
		}
	}
	return scope
}

// nodes yields the whole syntax of the cell but its imports.
func (u *Unit) nodes(yield func(ast.Node) bool) {
	ast.Preorder(&ast.File{Name: ast.NewIdent("_"), Decls: append([]ast.Decl{u.Main}, u.Decls...)})(yield)
}
