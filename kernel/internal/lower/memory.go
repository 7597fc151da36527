package lower

import (
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"qonvoy/kernel/internal/machine"
)

// largeArray is the size in bytes from which an array behind a pointer is indexed through a slice.
const largeArray = 512

func load(pointer operand) operand {
	place := operand{text: pointer.target, typ: pointer.typ.Elem(), address: pointer.text}
	if place.text == "" {
		place.text = "*" + pointer.text
	}
	return place
}

func indexable(x operand) string {
	if strings.HasPrefix(x.text, "*") {
		return "(" + x.text + ")"
	}
	return x.text
}

// addressOf returns a pointer to where x is stored.
func (e *emitter) addressOf(x operand) operand {
	if x = e.variable(x); x.address == "" {
		x.address = "&" + x.text
	}
	return operand{text: x.address, typ: reflect.PointerTo(x.typ), target: x.text}
}

// cheapPointer takes the address of a variable once for each call, since reflect is slow at it.
func (e *emitter) cheapPointer(pointer operand) string {
	if name, ok := strings.CutPrefix(pointer.text, "&"); !ok || !token.IsIdentifier(name) {
		return pointer.text
	}
	return e.once(pointer.text, func() operand {
		variable := e.newVariable(pointer.typ)
		fmt.Fprintf(&e.prologue, "%s = %s\n", variable.text, pointer.text)
		return variable
	}).text
}

// through returns a pointer that has passed through one of machine's special pointer types.
func (e *emitter) through(lens reflect.Type, pointer operand, elem reflect.Type) operand {
	typ := reflect.PointerTo(elem)
	return operand{text: fmt.Sprintf("%s(%s(%s))", e.typeName(typ), e.typeName(lens), e.cheapPointer(pointer)), typ: typ}
}

func (e *emitter) alloc(instr *ssa.Alloc) {
	if e.isTemporary(instr, "makeslice") {
		return // see slice
	}
	typ := e.typeOf(instr)
	if instr.Heap {
		e.values[instr] = e.assignNew(typ, "new("+e.typeName(affordable(typ.Elem()))+")")
	} else {
		variable := e.newVariable(typ.Elem())
		e.values[instr] = e.addressOf(variable)
		if instr.Block().Index != 0 && !e.isAssignedFirst(instr) {
			e.line("%s = %s", variable.text, e.zero(variable.typ).text)
		}
	}
	if slices.ContainsFunc(e.users[instr], func(user ssa.Instruction) bool { return user.Block() == e.fn.Recover }) {
		e.invoke(e.compiled((*machine.Frame).KeepResult), frame, e.values[instr])
	}
}

func (e *emitter) isAssignedFirst(variable *ssa.Alloc) bool {
	for _, user := range e.users[variable] {
		if user.Block() == variable.Block() {
			store, ok := user.(*ssa.Store)
			return ok && store.Addr == variable
		}
	}
	return false
}

// checkNil precedes each use of a pointer, which in yaegi would fail later and with a message of reflect's.
func (e *emitter) checkNil(pointer ssa.Value) {
	switch pointer.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FreeVar, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.Phi:
	default:
		e.failIf(e.value(pointer).text+" == nil", machine.NilDereference)
	}
}

func (e *emitter) store(instr *ssa.Store) {
	e.checkNil(instr.Addr)
	e.line("%s = %s", load(e.value(instr.Addr)).text, e.value(instr.Val).text)
	if global, ok := instr.Addr.(*ssa.Global); ok && instr.Pos() == global.Pos() && global.Pos().IsValid() {
		e.refuseRedeclaration(global, instr.Block())
		e.reached[global.Object()] = new(bool)
		e.line("*%s = %s", e.symbol(reflect.ValueOf(e.reached[global.Object()])).text, e.symbol(reflect.ValueOf(true)).text)
	}
}

// refuseRedeclaration keeps a goto from running a declaration again when that would show: Go would make a new
// variable each time, and a cell's variable is one.
func (e *emitter) refuseRedeclaration(variable *ssa.Global, declaredIn *ssa.BasicBlock) {
	repeats := slices.ContainsFunc(e.fn.Blocks, func(block *ssa.BasicBlock) bool {
		return declaredIn.Dominates(block) && slices.ContainsFunc(block.Succs, func(next *ssa.BasicBlock) bool { return next.Dominates(declaredIn) })
	})
	if repeats && (len(e.fn.AnonFuncs) > 0 || slices.ContainsFunc(e.users[variable], func(user ssa.Instruction) bool {
		_, isLoad := user.(*ssa.UnOp)
		store, isStore := user.(*ssa.Store)
		return !isLoad && (!isStore || store.Val == variable)
	})) {
		unsupported("a goto that declares the cell's variable %s again; put the loop in braces or in a function", variable.Name())
	}
}

// setAddress gives value the meaning of a pointer expression. It is written in place only where it is followed.
func (e *emitter) setAddress(value ssa.Value, pointer operand) {
	if e.foldable[value] {
		switch user := e.users[value][0].(type) {
		case *ssa.UnOp, *ssa.FieldAddr, *ssa.IndexAddr:
			e.values[value] = pointer
			return
		case *ssa.Store:
			if user.Addr == value {
				e.values[value] = pointer
				return
			}
		}
	}
	e.values[value] = e.assignNew(e.typeOf(value), pointer.text)
}

func (e *emitter) fieldAddress(instr *ssa.FieldAddr) {
	e.checkNil(instr.X)
	e.setAddress(instr, e.field(e.value(instr.X), instr.X.Type().Underlying().(*types.Pointer).Elem(), instr.Field))
}

// field returns a pointer to a field of the struct that pointer points to.
func (e *emitter) field(pointer operand, structure types.Type, index int) operand {
	field := structure.Underlying().(*types.Struct).Field(index)
	typ, actual := e.types.Of(field.Type()), pointer.typ.Elem()
	if index >= actual.NumField() || actual.Field(index).Name != field.Name() || actual.Field(index).Type.Size() != typ.Size() {
		unportable(field)
	}
	return e.through(machine.Offset(actual.Field(index).Offset), pointer, typ)
}

func (e *emitter) elementAddress(instr *ssa.IndexAddr) {
	sequence := e.value(instr.X)
	if sequence.typ.Kind() == reflect.Pointer {
		e.checkNil(instr.X)
		sequence = load(sequence)
	}
	e.setAddress(instr, e.addressOf(e.element(sequence, instr.Index)))
}

// element checks the index itself, as yaegi's panic would name neither the index nor the length.
func (e *emitter) element(sequence operand, indexValue ssa.Value) operand {
	index, fault := e.value(indexValue), machine.BadIndex
	if reflect.Zero(index.typ).CanUint() {
		fault = machine.BadUnsignedIndex
	}
	if index.typ != intType {
		index = e.assignNew(intType, e.typeName(intType)+"("+e.variable(index).text+")")
	}
	constant, isConstant := indexValue.(*ssa.Const)
	length, isArray := "len("+sequence.text+")", sequence.typ.Kind() == reflect.Array
	if isArray {
		length = e.integer(sequence.typ.Len()).text
	}
	if !isConstant || !isArray || constant.Uint64() >= uint64(sequence.typ.Len()) {
		if isArray {
			index = e.variable(index)
		}
		condition := index.text + " >= " + length
		if !index.symbol {
			condition += " || " + index.text + " < " + e.integer(0).text
		}
		e.failIf(condition, fault, index.text, length)
	}

	if sequence.typ.Kind() == reflect.String {
		return e.assignNew(reflect.TypeFor[byte](), indexable(sequence)+"["+index.text+"]")
	}
	if isArray && strings.HasPrefix(sequence.text, "*") && sequence.typ.Size() >= largeArray {
		sequence = load(e.through(machine.Elements(sequence.typ.Len()), e.addressOf(sequence), reflect.SliceOf(sequence.typ.Elem())))
	}
	return operand{text: indexable(sequence) + "[" + index.text + "]", typ: sequence.typ.Elem()}
}

func (e *emitter) slice(instr *ssa.Slice) {
	// SSA writes a make of constant capacity as new([m]T)[:n]. Each such array type would be kept for ever.
	if array, ok := instr.X.(*ssa.Alloc); ok && e.isTemporary(array, "makeslice") {
		capacity := array.Type().(*types.Pointer).Elem().(*types.Array).Len()
		e.operation(instr, machine.MakeSlice(e.typeOf(instr)), instr.High, ssa.NewConst(constant.MakeInt64(capacity), types.Typ[types.Int]))
		return
	}
	if e.value(instr.X).typ.Kind() == reflect.Pointer {
		e.checkNil(instr.X)
	}
	args := slices.DeleteFunc([]ssa.Value{instr.X, instr.Low, instr.High, instr.Max}, func(v ssa.Value) bool { return v == nil })
	e.operation(instr, machine.Slice(e.typeOf(instr), [3]bool{instr.Low != nil, instr.High != nil, instr.Max != nil}), args...)
}
