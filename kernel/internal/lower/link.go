// Package lower turns a checked cell into code that yaegi runs correctly.
//
// yaegi mistranslates much of Go, often silently. So none of a cell's own syntax reaches it. The cell is built
// into SSA form by golang.org/x/tools/go/ssa, which settles constants, generics, closures, method calls and
// every kind of loop. Each SSA function is then written out as Go with one operation to a statement, on
// variables of real run-time types. Any operation that yaegi cannot be trusted with is a call into package
// machine.
//
//	for i := range n {      →      b1:	v1 = v2
//		sum += xs[i]                   	if v1 >= len(v3) { at = 1; k2(v1, len(v3)) }
//	}                              	*k1 = *k1 + v3[v1]
package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"qonvoy/internal/room"
	"qonvoy/kernel/internal/check"
	"qonvoy/kernel/internal/library"
	"qonvoy/kernel/internal/machine"
	"qonvoy/kernel/internal/mirror"
	"qonvoy/kernel/internal/overrun"
	"qonvoy/kernel/internal/split"
)

// A Linker lowers the cells of one session. The State of each entity is the address of its variable; a
// function is a variable too, so that older code calls its latest definition.
type Linker struct {
	mirror     *mirror.Mirror
	superseded bool // some type has been replaced by one with other methods; lowered code reads this
}

// NewLinker returns a linker for cells that import from lib.
func NewLinker(lib *library.Set) *Linker { return &Linker{mirror: mirror.New(lib)} }

// A Program is a cell whose functions have taken effect, and whose statements are ready to run.
type Program struct {
	main    func()
	results []any
	reached map[types.Object]*bool
}

// Run runs the cell's statements, and returns the values of its last expression.
func (p *Program) Run() (results []any) {
	p.main()
	results, p.results = p.results, nil
	return results
}

func (p *Program) keep(values ...any) { p.results = values }

// Reached reports whether the cell has run as far as the declaration of one of its variables.
func (p *Program) Reached(variable *types.Var) bool {
	return p.reached[variable] != nil && *p.reached[variable]
}

// A link is the lowering of one cell.
type link struct {
	*Linker
	*Program
	unit  *check.Unit
	types *mirror.Change
	ssa   *ssa.Program

	functions map[*ssa.Function]*machine.Function
	variables map[*ssa.Function]unsafe.Pointer // of the functions that are no entity's
	queue     []job
	installs  []func()  // take effect only if the whole cell is lowered
	pos       token.Pos // the place in a cell to blame for what is being lowered
}

type job struct {
	fn    *ssa.Function
	cause token.Pos
}

// Link lowers a cell and installs its functions. If it fails, with split.Problems, it has changed nothing.
func (l *Linker) Link(unit *check.Unit) (program *Program, err error) {
	k := &link{
		Linker: l, unit: unit, Program: &Program{reached: map[types.Object]*bool{}},
		functions: map[*ssa.Function]*machine.Function{}, variables: map[*ssa.Function]unsafe.Pointer{},
	}
	defer overrun.Watch(unit.Tokens)()
	k.types = l.mirror.Begin(k.method)
	defer func() {
		if cause := recover(); cause != nil {
			k.types.Undo()
			program, err = nil, k.refusal(cause)
		}
	}()

	var retired []types.Type
	if len(unit.NewMethodSets) > 0 || unit.RedefinesGeneric() {
		retired = k.types.Retire(k.isOutdated)
	}
	main, defined := k.build(retired)
	for _, fn := range defined {
		k.pos = fn.Pos()
		k.define(fn, k.variableOf(k.unit.Entity(fn.Object()), fn.Type()))
	}
	code := k.function(main)
	successors := k.types.Successors()
	var variables []reflect.Value
	if len(successors) > 0 {
		variables = k.sessionVariables()
	}
	for ; len(k.queue) > 0; k.queue = k.queue[1:] {
		k.pos = k.queue[0].cause
		k.emit(k.queue[0].fn)
	}

	for _, install := range k.installs {
		install()
	}
	if len(successors) > 0 {
		l.superseded = true
		machine.Supersede(successors, variables)
	}
	k.main = code.Bind().Interface().(func())
	return k.Program, nil
}

// isOutdated finds the types whose method tables the cell makes stale, or that are built from such a type.
func (k *link) isOutdated(typ types.Type) (outdated bool) {
	check.WalkNamed(typ, map[any]bool{}, func(named *types.Named) {
		// An instance's methods are lowered with it, and may call what has changed.
		outdated = outdated || slices.Contains(k.unit.NewMethodSets, named.Origin()) ||
			named.TypeArgs() != nil && named.NumMethods() > 0 && k.unit.RedefinesGeneric()
	})
	return outdated
}

func (k *link) sessionVariables() (variables []reflect.Value) {
	for _, name := range k.unit.Scope.Names() {
		entity := k.unit.Scope.Lookup(name)
		if variable, ok := entity.Object.(*types.Var); ok && entity.State != nil {
			variables = append(variables, reflect.NewAt(k.types.Of(variable.Type()), entity.State.(unsafe.Pointer)).Elem())
		}
	}
	return variables
}

// function returns the code of fn, which is lowered before the link ends.
func (k *link) function(fn *ssa.Function) *machine.Function {
	if k.functions[fn] == nil {
		k.functions[fn] = &machine.Function{Type: k.signature(fn.Signature), Wrapper: fn.Syntax() == nil}
		k.queue = append(k.queue, job{fn, k.pos})
	}
	return k.functions[fn]
}

// define has the function stored in a variable.
func (k *link) define(fn *ssa.Function, variable unsafe.Pointer) {
	code := k.function(fn)
	k.installs = append(k.installs, func() { reflect.NewAt(code.Type, variable).Elem().Set(code.Bind()) })
}

// signature returns the type of a function's code. A method's takes the receiver first, and any variable
// arguments as a slice.
func (k *link) signature(signature *types.Signature) reflect.Type {
	if signature.Recv() == nil {
		return k.types.Of(signature)
	}
	return k.methodSignature(k.types.Of(signature.Recv().Type()), signature)
}

func (k *link) methodSignature(receiver reflect.Type, signature *types.Signature) reflect.Type {
	return reflect.FuncOf(append([]reflect.Type{receiver}, k.types.Tuple(signature.Params())...), k.types.Tuple(signature.Results()), false)
}

// blame makes pos the place of a refusal, if it is in a cell.
func (k *link) blame(pos token.Pos) {
	if pos.IsValid() && k.unit.CellAt(pos) != nil {
		k.pos = pos
	}
}

// unsupported refuses the cell. The message names the construct, and then a way round it.
func unsupported(format string, args ...any) {
	panic(mirror.Unsupported(fmt.Sprintf(format, args...)))
}

// affordable refuses a type of which one value would end the process for lack of memory.
func affordable(typ reflect.Type) reflect.Type {
	if bytes := float64(typ.Size()); !room.Possible(bytes) {
		unsupported("a value of type %s, which needs %s", typ, room.Shortage(bytes))
	}
	return typ
}

func (k *link) refusal(cause any) split.Problems {
	message, expected := cause.(mirror.Unsupported)
	if !expected {
		message = mirror.Unsupported(fmt.Sprintf("this code cannot be interpreted (%v); try writing it another way", cause))
	}
	cell := k.unit.CellAt(k.pos)
	if cell == nil {
		cell = k.unit.Cell
	}
	return split.Problems{cell.Problem(k.pos, "unsupported: %s", message)}
}
