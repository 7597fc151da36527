package check

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// define lists what the cell defines, and matches each definition with the entity that it continues.
func (u *Unit) define() {
	for _, obj := range u.imports {
		u.add(obj, nil)
	}
	syntax := map[*Declaration]ast.Node{}
	for name, node := range u.declaredNames {
		if name.Name != "_" {
			syntax[u.add(u.Info.Defs[name], node)] = node
		}
	}
	for _, decl := range u.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Recv != nil && fn.Name.Name != "_" {
			syntax[u.add(u.Info.Defs[fn.Name], fn)] = fn
		}
	}
	variables := map[string]bool{}
	for variable, stmt := range u.variables {
		if u.Scope.Package.Scope().Lookup(variable.Name()) != nil || u.kept[variable.Name()] != nil {
			u.problem(variable.Pos(), "%s redeclared in this cell", variable.Name())
		}
		variables[variable.Name()] = true
		syntax[u.add(variable, stmt)] = stmt
	}

	u.usesIn(u.Main)
	for _, decl := range u.Decls {
		u.usesIn(decl) // blank ones too
	}
	for declaration, node := range syntax {
		declaration.uses = u.lastingUses(declaration.Object, node)
		switch node := node.(type) {
		case *ast.FuncDecl:
			declaration.source = &funcSource{u.Cell, node, u.Info}
			continue
		case *ast.TypeSpec:
			declaration.template = u.templateOf(node)
		case ast.Stmt:
			continue
		}
		// Types and constants are checked before the statements, so they would see the variable's old type.
		for obj := range declaration.uses {
			if _, ok := obj.(*types.Var); ok && variables[obj.Name()] {
				u.problem(node.Pos(), "unsupported: a type or constant that depends on the variable %s of the same cell; move it to a later cell", obj.Name())
			}
		}
	}
}

func (u *Unit) add(obj types.Object, node ast.Node) *Declaration {
	declaration := &Declaration{Object: obj, Cell: u.Source, bulk: u.scale.bulkOf(obj)}
	if node != nil {
		declaration.Text = u.commentAbove(node.Pos()) + u.Excerpt(node.Pos(), node.End())
	}
	entity := u.Scope.names[obj.Name()]
	receiver := receiverOf(obj)
	if receiver != nil {
		entity = u.Scope.Method(obj.(*types.Func))
	}
	if entity == nil || !u.continues(entity.Object, obj) {
		entity = &Entity{Declaration: declaration}
		if receiver != nil && !u.declaresType(receiver) && !slices.Contains(u.NewMethodSets, receiver) {
			u.NewMethodSets = append(u.NewMethodSets, receiver)
		}
	}
	u.entities[obj] = entity
	u.Definitions = append(u.Definitions, Definition{entity, declaration})
	return declaration
}

// commentAbove returns the // lines right above the line of pos.
func (u *Unit) commentAbove(pos token.Pos) string {
	line, _ := u.Position(pos)
	var comment []string
	for line--; line > 0 && strings.HasPrefix(strings.TrimSpace(u.Line(line)), "//"); line-- {
		comment = append(comment, strings.TrimSpace(u.Line(line))+"\n")
	}
	slices.Reverse(comment)
	return strings.Join(comment, "")
}

// continues reports whether code written against the old object works unchanged with the new one.
func (u *Unit) continues(old, next types.Object) bool {
	if old.Pkg() != u.Scope.Package || next.Pkg() != u.Scope.Package || !types.Identical(old.Type(), next.Type()) {
		return false
	}
	switch old := old.(type) {
	case *types.Var:
		_, ok := next.(*types.Var)
		return ok
	case *types.Const:
		next, ok := next.(*types.Const)
		return ok && constant.Compare(old.Val(), token.EQL, next.Val())
	case *types.Func:
		next, ok := next.(*types.Func)
		return ok && (old.Signature().Recv() == nil || types.Identical(old.Signature().Recv().Type(), next.Signature().Recv().Type()))
	case *types.TypeName:
		return isTypeName(next)
	}
	return false
}

// usesIn finds the session's entities that node refers to.
func (u *Unit) usesIn(node ast.Node) map[types.Object]*Entity {
	uses := map[types.Object]*Entity{}
	for node := range ast.Preorder(node) {
		name, ok := node.(*ast.Ident)
		if !ok {
			continue
		}
		obj := u.Info.Uses[name]
		if fn, ok := obj.(*types.Func); ok {
			obj = fn.Origin()
		}
		if _, isImport := obj.(*types.PkgName); obj == nil || isImport || obj.Pkg() != u.Scope.Package {
			continue
		}
		if old := u.Scope.names[obj.Name()]; old != nil && old.Object == obj {
			u.entities[obj] = old
		}
		if entity := u.Entity(obj); entity != nil {
			uses[obj] = entity
		}
	}
	return uses
}

// Entity returns the entity that a global or a method of the session stands for, or nil.
func (u *Unit) Entity(obj types.Object) *Entity {
	if entity := u.entities[obj]; entity != nil {
		return entity
	}
	if method, ok := obj.(*types.Func); ok {
		return u.Scope.Method(method)
	}
	return nil
}

// Commit makes the definitions last. A variable counts only if its declaration was reached.
// It returns a warning for each name that older code still knows in its earlier meaning.
func (u *Unit) Commit(reached func(*types.Var) bool) (warnings []string) {
	s := u.Scope
	var replaced, regenerated []*Entity
	for _, d := range u.Definitions {
		name := d.Object.Name()
		table := s.names
		if receiver := receiverOf(d.Object); receiver != nil {
			if s.methods[receiver.Obj()] == nil {
				s.methods[receiver.Obj()] = map[string]*Entity{}
			}
			table = s.methods[receiver.Obj()]
		}
		// A cell's own ctx ends with it. Otherwise "ctx, cancel := ..." would disarm the stop button for good.
		if variable, ok := d.Object.(*types.Var); ok && variable.Pkg() == s.Package && (name == ContextName || !reached(variable)) {
			continue
		}
		if strings.Contains(name, "·") {
			continue
		}
		if old := table[name]; old != nil && old != d.Entity {
			replaced = append(replaced, old)
		}
		if d.redefinesGeneric() {
			regenerated = append(regenerated, d.Entity)
		}
		d.Entity.Declaration = d.Declaration
		table[name] = d.Entity
	}
	for name, template := range u.kept {
		template.methods = u.methodNames(name)
	}
	// go/types looks up the file of a type that gains a method.
	if !slices.ContainsFunc(u.Definitions, func(d Definition) bool { return isTypeName(d.Object) }) {
		u.Release(s.Fset)
	}
	for _, old := range replaced {
		warnings = append(warnings, u.staleUsers(old, func(*Entity) bool { return true })...)
	}
	for _, generic := range regenerated { // functions were built again, but closures cannot be
		warnings = append(warnings, u.staleUsers(generic, isVariable)...)
	}
	return warnings
}

func isTypeName(obj types.Object) bool {
	_, ok := obj.(*types.TypeName)
	return ok
}
