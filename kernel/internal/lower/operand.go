package lower

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"qonvoy/kernel/internal/machine"
)

var (
	frameType = reflect.TypeFor[*machine.Frame]()
	intType   = reflect.TypeFor[int]()
	boolType  = reflect.TypeFor[bool]()
)

// An operand is how a value is written in the lowered code.
type operand struct {
	text string
	typ  reflect.Type
	// symbol marks a value from the symbol table. yaegi folds operations on those, not always rightly.
	symbol  bool
	address string // a pointer to the value, where &text will not do
	target  string // for a pointer, what it points to, where *text will not do
}

func (e *emitter) newName(prefix string) string {
	e.names++
	return prefix + strconv.Itoa(e.names)
}

// typeName makes every type a compiled one, even int, since yaegi's own description of types is unsound.
func (e *emitter) typeName(typ reflect.Type) string {
	if e.typeNames[typ] == "" {
		e.typeNames[typ] = e.newName("T")
		e.symbols[e.typeNames[typ]] = reflect.Zero(reflect.PointerTo(typ))
	}
	return e.typeNames[typ]
}

// typeOf also knows the two types that SSA makes up.
func (e *emitter) typeOf(value ssa.Value) reflect.Type {
	if _, ok := value.(*ssa.Range); ok {
		return reflect.TypeFor[*machine.Iterator]()
	}
	if pointer, ok := value.Type().(*types.Pointer); ok && isDeferStack(pointer.Elem()) {
		return reflect.PointerTo(frameType)
	}
	if isDeferStack(value.Type()) {
		return frameType
	}
	return e.types.Of(value.Type())
}

func isDeferStack(typ types.Type) bool {
	named, ok := typ.(*types.Named)
	return ok && named.Obj().Pkg() != nil && named.Obj().Pkg().Path() == "$ssa"
}

func (e *emitter) newVariable(typ reflect.Type) operand {
	variable := operand{text: e.newName("v"), typ: affordable(typ)}
	fmt.Fprintf(&e.declarations, "var %s %s\n", variable.text, e.typeName(typ))
	return variable
}

// assignNew computes an expression now.
func (e *emitter) assignNew(typ reflect.Type, expression string) operand {
	variable := e.newVariable(typ)
	e.line("%s = %s", variable.text, expression)
	return variable
}

// variable returns x in a form that yaegi does not take for a constant.
func (e *emitter) variable(x operand) operand {
	if x.symbol {
		return e.assignNew(x.typ, x.text)
	}
	return x
}

func (e *emitter) symbol(value reflect.Value) operand {
	name := e.newName("k")
	e.symbols[name] = value
	return operand{text: name, typ: value.Type(), symbol: true}
}

func (e *emitter) compiled(function any) operand { return e.symbol(reflect.ValueOf(function)) }

func (e *emitter) once(key any, create func() operand) operand {
	if _, ok := e.shared[key]; !ok {
		e.shared[key] = create()
	}
	return e.shared[key]
}

func (e *emitter) integer(n int) operand {
	return e.once(n, func() operand { return e.symbol(reflect.ValueOf(n)) })
}

// zero uses a variable that is never assigned where it must: yaegi reads a nil pointer as a type, and converts
// a nil slice to the element type of a variadic function.
func (e *emitter) zero(typ reflect.Type) operand {
	return e.once(typ, func() operand {
		if isNillable(typ) {
			return e.newVariable(typ)
		}
		return e.symbol(reflect.Zero(affordable(typ)))
	})
}

func isNillable(typ reflect.Type) bool {
	switch typ.Kind() {
	case reflect.Pointer, reflect.UnsafePointer, reflect.Slice, reflect.Map, reflect.Chan, reflect.Func, reflect.Interface:
		return true
	default:
		return false
	}
}

// value returns how an SSA value is written.
func (e *emitter) value(value ssa.Value) operand {
	if known, ok := e.values[value]; ok {
		return known
	}
	var x operand
	switch value := value.(type) {
	case *ssa.Const:
		x = e.constant(value)
	case *ssa.Phi:
		x = e.newVariable(e.typeOf(value))
	case *ssa.Function:
		if x = e.symbol(e.callee(value)); x.typ.Kind() == reflect.Pointer {
			x = load(x)
		}
	case *ssa.Global:
		if e.unit.Scope.IsPredeclared(value.Object()) {
			x = e.newVariable(e.typeOf(value))
			fmt.Fprintf(&e.prologue, "%s = %s()\n", x.text, e.compiled(machine.Context).text)
		} else {
			x = e.symbol(e.global(value.Object()))
		}
	default:
		panic(fmt.Sprintf("%s is used before it is defined", value))
	}
	e.values[value] = x
	return x
}

func (e *emitter) valuesOf(values ...ssa.Value) []operand {
	list := make([]operand, len(values))
	for i, value := range values {
		list[i] = e.value(value)
	}
	return list
}

func join(list []operand) string {
	texts := make([]string, len(list))
	for i, x := range list {
		texts[i] = x.text
	}
	return strings.Join(texts, ", ")
}

func (e *emitter) constant(c *ssa.Const) operand {
	if c.Value == nil {
		return e.zero(e.typeOf(c))
	}
	value := reflect.New(e.typeOf(c)).Elem()
	float := func(x constant.Value, single bool) float64 {
		if single { // rounded once, not by way of a float64
			rounded, _ := constant.Float32Val(constant.ToFloat(x))
			return float64(rounded)
		}
		rounded, _ := constant.Float64Val(constant.ToFloat(x))
		return rounded
	}
	switch single := value.Kind() == reflect.Float32 || value.Kind() == reflect.Complex64; {
	case value.CanInt():
		value.SetInt(c.Int64())
	case value.CanUint():
		value.SetUint(c.Uint64())
	case value.CanFloat():
		value.SetFloat(float(c.Value, single))
	case value.CanComplex():
		value.SetComplex(complex(float(constant.Real(c.Value), single), float(constant.Imag(c.Value), single)))
	case value.Kind() == reflect.Bool:
		value.SetBool(constant.BoolVal(c.Value))
	case c.Value.Kind() == constant.Int: // converted to a type parameter
		value.SetString(string(rune(c.Int64())))
	default:
		value.SetString(constant.StringVal(c.Value))
	}
	return e.symbol(value)
}

// findFoldable marks the values that have one user, with nothing before it that could change what they read.
// Those can be written in place, with no variable.
func (e *emitter) findFoldable(instrs []ssa.Instruction) {
	writes, writesBefore := 0, map[ssa.Instruction]int{}
	for _, instr := range instrs {
		writesBefore[instr] = writes
		if mayWrite(instr) {
			writes++
		}
	}
	for _, instr := range instrs {
		if value, ok := instr.(ssa.Value); ok && len(e.users[value]) == 1 {
			user := e.users[value][0]
			_, isPhi := user.(*ssa.Phi)
			writes, isHere := writesBefore[user]
			e.foldable[value] = !isPhi && isHere && writes == writesBefore[instr]
		}
	}
}

func mayWrite(instr ssa.Instruction) bool {
	switch instr := instr.(type) {
	case *ssa.Call:
		name := builtinName(instr.Common())
		return name != "len" && name != "cap"
	case *ssa.UnOp:
		return instr.Op == token.ARROW
	case *ssa.Select, *ssa.Alloc:
		return true
	}
	_, isValue := instr.(ssa.Value)
	return !isValue
}

// setPlace gives value the meaning of a piece of memory, as it is now.
func (e *emitter) setPlace(value ssa.Value, place operand) {
	if !e.foldable[value] && len(e.users[value]) > 0 {
		place = e.assignNew(place.typ, place.text)
	}
	e.values[value] = place
}

// setOperation gives value the result of an operation that cannot panic. yaegi gets the types of nested
// operations wrong, so one is written in place only as a whole right-hand side or condition.
func (e *emitter) setOperation(value ssa.Value, expression string) {
	if e.foldable[value] {
		switch user := e.users[value][0].(type) {
		case *ssa.If:
			e.values[value] = operand{text: expression, typ: e.typeOf(value)}
			return
		case *ssa.Store:
			if user.Val == value {
				e.values[value] = operand{text: expression, typ: e.typeOf(value)}
				return
			}
		}
	}
	e.values[value] = e.assignNew(e.typeOf(value), expression)
}
