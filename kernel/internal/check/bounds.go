package check

import (
	"go/ast"
	"go/token"
	"go/types"

	"qonvoy/kernel/internal/split"
)

// Forty declarations, each twice the one before, would keep go/types busy for days, and it cannot be stopped.
// So types and constants are measured on the syntax first.
const (
	maxTypeParts = 100_000
	maxTypeDepth = 250
)

// A bulk is the size of a type or a constant with its names written out.
type bulk struct {
	spelled float64 // the parts of a type, in which a defined type is one; or the bytes of a string
	laidOut float64 // the parts of a type, with those of the defined types that a value of it holds directly
}

func (b bulk) plus(other bulk, times int) bulk {
	return bulk{b.spelled + float64(times)*other.spelled, b.laidOut + float64(times)*other.laidOut}
}

// A scale weighs a cell's syntax. It goes by names, not scopes: a local name stands until its block ends.
type scale struct {
	unit     *Unit
	declared map[string]ast.Expr // each type's or constant's definition
	defined  map[ast.Expr]bool   // those of types that are not aliases
	known    map[ast.Expr]bulk
}

// checkBulk reports whether the cell's types and constants are within the limits.
func (u *Unit) checkBulk() bool {
	s := &scale{u, map[string]ast.Expr{}, map[ast.Expr]bool{}, map[ast.Expr]bulk{}}
	u.scale = s
	for _, node := range u.declaredNames {
		s.declare(node)
	}
	for _, decl := range u.Decls {
		s.walk(decl, 0)
	}
	s.walk(u.Body, 0)
	return !u.tooBulky
}

func (s *scale) declare(node ast.Node) (undo []func()) {
	bind := func(name string, definition ast.Expr) {
		old := s.declared[name]
		s.declared[name], undo = definition, append(undo, func() { s.declared[name] = old })
	}
	switch spec := node.(type) {
	case *ast.TypeSpec:
		bind(spec.Name.Name, spec.Type)
		s.defined[spec.Type] = !spec.Assign.IsValid()
	case *ast.ValueSpec:
		for i, value := range spec.Values[:min(len(spec.Values), len(spec.Names))] {
			bind(spec.Names[i].Name, value)
		}
	}
	return undo
}

// walk checks all that is under root, which lies that deep in a type.
func (s *scale) walk(root ast.Node, depth int) {
	var undo []func()
	ast.Inspect(root, func(node ast.Node) bool {
		if node == root || s.unit.tooBulky {
			return !s.unit.tooBulky
		}
		switch node := node.(type) {
		case *ast.BlockStmt:
			s.walk(node, 0)
			return false
		case *ast.DeclStmt:
			if decl, ok := node.Decl.(*ast.GenDecl); ok && decl.Tok != token.VAR {
				for _, spec := range decl.Specs {
					s.walk(spec, 0) // a constant's own name is not yet in scope
					undo = append(undo, s.declare(spec)...)
				}
				return false
			}
		case *ast.BinaryExpr:
			if s.weigh(node).spelled > 4*split.MaxBytes {
				s.refuse(node, "this constant is over the limit of %d MiB; build it with strings.Repeat", 4*split.MaxBytes>>20)
			}
		case *ast.ArrayType, *ast.StructType, *ast.FuncType, *ast.InterfaceType, *ast.MapType, *ast.ChanType, *ast.StarExpr, *ast.IndexListExpr:
			if b := s.weigh(node.(ast.Expr)); depth == maxTypeDepth {
				s.refuse(node, "types are nested beyond the limit of %d", maxTypeDepth)
			} else if b.laidOut > maxTypeParts {
				s.refuse(node, "this type, written out, is over the limit of %d parts; use arrays, slices or pointers", maxTypeParts)
			}
			s.walk(node, depth+1)
			return false
		}
		return true
	})
	for i := range undo {
		undo[len(undo)-1-i]()
	}
}

func (s *scale) refuse(node ast.Node, format string, limit int) {
	s.unit.problem(node.Pos(), format, limit)
	s.unit.tooBulky = true
}

func (s *scale) weigh(x ast.Expr) bulk {
	b, seen := s.known[x]
	if !seen && x != nil {
		s.known[x] = bulk{} // of a cycle
		b = s.measure(x)
		s.known[x] = b
	}
	return b
}

func (s *scale) measure(x ast.Expr) bulk {
	one := bulk{1, 1}
	behindPointer := func(parts ...ast.Expr) bulk {
		sum := 1.0
		for _, part := range parts {
			sum += s.weigh(part).spelled
		}
		return bulk{sum, sum}
	}
	switch x := x.(type) {
	case *ast.Ident:
		return s.named(x.Name)
	case *ast.BasicLit:
		if x.Kind == token.STRING {
			return bulk{spelled: float64(len(x.Value))}
		}
	case *ast.BinaryExpr:
		if x.Op == token.ADD {
			sum := s.weigh(x.X).plus(s.weigh(x.Y), 1)
			return bulk{spelled: sum.spelled}
		}
	case *ast.ParenExpr:
		return s.weigh(x.X)
	case *ast.ArrayType:
		if x.Len == nil {
			return behindPointer(x.Elt)
		}
		return one.plus(s.weigh(x.Elt), 1)
	case *ast.StructType:
		return one.plus(s.fields(x.Fields), 1)
	case *ast.FuncType:
		sum := 1 + s.fields(x.Params).spelled + s.fields(x.Results).spelled
		return bulk{sum, sum}
	case *ast.InterfaceType:
		sum := 1 + s.fields(x.Methods).spelled
		return bulk{sum, sum}
	case *ast.StarExpr:
		return behindPointer(x.X)
	case *ast.MapType:
		return behindPointer(x.Key, x.Value)
	case *ast.ChanType:
		return behindPointer(x.Value)
	case *ast.IndexListExpr:
		return behindPointer(x.Indices...)
	}
	return bulk{}
}

func (s *scale) fields(list *ast.FieldList) (sum bulk) {
	if list != nil {
		for _, field := range list.List {
			sum = sum.plus(s.weigh(field.Type), max(1, len(field.Names)))
		}
	}
	return sum
}

// named weighs a name of this cell or of an earlier one. All but types and string constants weigh nothing.
func (s *scale) named(name string) bulk {
	if definition := s.declared[name]; definition != nil {
		b := s.weigh(definition)
		if s.defined[definition] {
			b.spelled = 0
		}
		return b
	}
	if entity := s.unit.Scope.names[name]; entity != nil {
		return entity.bulk
	}
	return bulk{}
}

// bulkOf returns what later cells are to take a definition for.
func (s *scale) bulkOf(obj types.Object) bulk {
	switch obj.(type) {
	case *types.TypeName, *types.Const:
		return s.named(obj.Name())
	}
	return bulk{}
}
