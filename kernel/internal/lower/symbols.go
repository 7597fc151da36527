package lower

import (
	"fmt"
	"go/types"
	"log"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"golang.org/x/tools/go/ssa"

	"qonvoy/kernel/internal/check"
	"qonvoy/kernel/internal/machine"
)

// replacements stand in for the functions that would end the process or ignore the stop button, and for those
// that interpreted packages expect from the runtime.
var replacements = map[string]any{
	"os.Exit":      machine.Exit,
	"syscall.Exit": machine.Exit,
	"time.Sleep":   machine.Sleep,
	"iter.pull":    machine.Pull,
	"maps.clone":   machine.CloneMap,

	"(reflect.Type).Method":       machine.TypeMethod,
	"(reflect.Type).MethodByName": machine.TypeMethodByName,
	"(reflect.Type).Methods":      machine.TypeMethods,

	"log.Fatal":             func(v ...any) { fatal(log.Default(), fmt.Sprint(v...)) },
	"log.Fatalln":           func(v ...any) { fatal(log.Default(), fmt.Sprintln(v...)) },
	"log.Fatalf":            func(format string, v ...any) { fatal(log.Default(), fmt.Sprintf(format, v...)) },
	"(*log.Logger).Fatal":   func(l *log.Logger, v ...any) { fatal(l, fmt.Sprint(v...)) },
	"(*log.Logger).Fatalln": func(l *log.Logger, v ...any) { fatal(l, fmt.Sprintln(v...)) },
	"(*log.Logger).Fatalf":  func(l *log.Logger, format string, v ...any) { fatal(l, fmt.Sprintf(format, v...)) },
}

const (
	noLabels = "it sets profiler labels, which the kernel uses to find a cell's goroutines; profile without them"
	noFrames = "it would see the interpreter's functions, not the cell's; pass the name as a string"
)

// refused are the functions that would not do in a cell what they do in a program.
var refused = map[string]string{
	"runtime/pprof.Do": noLabels, "runtime/pprof.SetGoroutineLabels": noLabels,
	"runtime.Caller": noFrames, "runtime.Callers": noFrames, "runtime.FuncForPC": noFrames,
}

func fatal(logger *log.Logger, message string) {
	logger.Print(message)
	machine.Exit(1)
}

// compiledInstances are a hundred times faster than the interpreted ones. They are matched by their types.
var compiledInstances = map[string][]any{
	"slices.Sort": {slices.Sort[[]int], slices.Sort[[]float64], slices.Sort[[]string]},
	"slices.Min":  {slices.Min[[]int], slices.Min[[]float64]},
	"slices.Max":  {slices.Max[[]int], slices.Max[[]float64]},
}

// variableOf returns the address of an entity's variable, which the first use allocates.
func (k *link) variableOf(entity *check.Entity, typ types.Type) unsafe.Pointer {
	if entity.State == nil {
		if _, isFunction := typ.(*types.Signature); isFunction {
			entity.State = unsafe.Pointer(new(func()))
		} else {
			entity.State = reflect.New(affordable(k.types.Of(typ))).UnsafePointer()
		}
	}
	return entity.State.(unsafe.Pointer)
}

// global returns a pointer to a cell's variable or a compiled one.
func (k *link) global(obj types.Object) reflect.Value {
	typ := k.types.Of(obj.Type())
	if entity := k.unit.Entity(obj); entity != nil {
		return reflect.NewAt(typ, k.variableOf(entity, obj.Type()))
	}
	pointer, ok := k.unit.Scope.Library.Symbol(obj)
	if !ok || pointer.Type().Elem().String() != typ.String() {
		unportable(obj)
	}
	return reflect.NewAt(typ, pointer.UnsafePointer())
}

// callee returns a function that has no free variables. If it is interpreted, the result points to its variable.
func (k *link) callee(fn *ssa.Function) reflect.Value {
	typ := k.signature(fn.Signature)
	if fn.Origin() != nil && fn.Parent() == nil {
		obj := fn.Object().(*types.Func)
		if k.unit.Scope.IsPredeclared(obj) {
			return reflect.MakeFunc(typ, machine.Must)
		}
		for _, instance := range compiledInstances[obj.FullName()] {
			if reflect.TypeOf(instance) == typ {
				return reflect.ValueOf(instance)
			}
		}
	}
	if fn.Syntax() != nil && fn.Origin() == nil || fn.Blocks == nil {
		if obj, ok := fn.Object().(*types.Func); ok && (fn.Blocks == nil || k.unit.Entity(obj) != nil) {
			return k.declaredFunction(obj, typ)
		}
	}
	if k.variables[fn] == nil {
		k.variables[fn] = unsafe.Pointer(new(func()))
		k.define(fn, k.variables[fn])
	}
	return reflect.NewAt(typ, k.variables[fn])
}

// declaredFunction is callee for a plain function or method of a cell, or a compiled one.
func (k *link) declaredFunction(obj *types.Func, typ reflect.Type) reflect.Value {
	if entity := k.unit.Entity(obj); entity != nil {
		return reflect.NewAt(typ, k.variableOf(entity, obj.Type()))
	}
	if strings.HasPrefix(obj.Origin().FullName(), "(*sync/atomic.Pointer[") { // one instance serves all pointers
		method, _ := reflect.TypeFor[*atomic.Pointer[byte]]().MethodByName(obj.Name())
		return machine.Reinterpret(method.Func, typ)
	}
	var code reflect.Value
	switch replacement := replacements[obj.FullName()]; {
	case refused[obj.FullName()] != "":
		unsupported("%s, because %s", obj.FullName(), refused[obj.FullName()])
	case replacement != nil:
		code = reflect.ValueOf(replacement)
	case k.unit.Scope.IsPredeclared(obj):
		code = reflect.ValueOf(k.keep)
	case obj.Signature().Recv() != nil:
		method, _ := typ.In(0).MethodByName(obj.Name())
		code = method.Func
	default:
		code, _ = k.unit.Scope.Library.Symbol(obj)
	}
	if generic := obj.Origin().Signature(); !code.IsValid() && (generic.TypeParams() != nil || generic.RecvTypeParams() != nil) {
		uninstantiated(obj)
	}
	if !code.IsValid() || spell(code.Type()) != spell(typ) {
		unportable(obj)
	}
	return machine.Reinterpret(code, typ)
}

// spell writes a function's parameter and result types. Two that differ otherwise are called alike.
func spell(function reflect.Type) string {
	return fmt.Sprint(slices.Collect(function.Ins()), slices.Collect(function.Outs()))
}

func uninstantiated(fn *types.Func) {
	unsupported("%s is generic, and compiled only for the types that this kernel uses itself; write it in a cell", fn.Origin().FullName())
}

func unportable(obj types.Object) {
	unsupported("%s.%s differs between operating systems, and is left out of this kernel; use a portable package", obj.Pkg().Name(), obj.Name())
}
