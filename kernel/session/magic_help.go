package session

import (
	"context"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/assist"
	"qonvoy/kernel/internal/magic"
	"qonvoy/kernel/internal/split"
)

// help answers ?name and %help.
func (s *Session) help(ctx context.Context, source *split.Source, step magic.Step) (display.Bundle, error) {
	subject := step.Argument(source.Text)
	if subject == "" {
		return textBundle(overview(s.options.Libraries)), nil
	}
	if text := assist.Explain(s.scope, subject); text != "" {
		return textBundle(text), nil
	}
	if text := assist.Explain(s.scope, "%"+subject); text != "" && token.IsIdentifier(subject) {
		return textBundle(text), nil
	}
	// A name that means nothing does not compile, and the compiler knows what it is a slip for.
	if !slices.ContainsFunc(strings.Split(subject, "."), func(part string) bool { return !token.IsIdentifier(part) }) {
		if _, err := s.runGo(ctx, isolate(source, step)); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("no help for %s", subject)
}

func overview(libraries []Library) string {
	var text strings.Builder
	text.WriteString("Cells are Go. Packages need no import line, and a cell's last expression is shown.\n\n")
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "ctx\tThe cell's context, which the stop button cancels.\n",
		"must(f())\tThe T of a (T, error), or the cell fails.\n",
		"?NAME or NAME?\tShow a declaration or a package, with its doc comment.\n",
		"!COMMAND\tRun a shell command.\n")
	for _, entry := range magic.Manual {
		fmt.Fprintf(table, "%s\t%s\n", entry.Usage(), entry.Summary)
	}
	_ = table.Flush() // a Builder does not fail
	if names := namesBeyondGo(libraries); len(names) > 0 {
		text.WriteString("\nPackages beyond Go's standard library:\n")
		for _, group := range names {
			fmt.Fprintf(&text, "  %s\n", strings.Join(group, ", "))
		}
	}
	return strings.TrimSpace(text.String())
}

// namesBeyondGo lists the packages of each library but Go's own, which is the one that has fmt.
func namesBeyondGo(libraries []Library) (groups [][]string) {
	for _, lib := range libraries {
		var names []string
		for _, pkg := range lib.Packages {
			names = append(names, pkg.Name)
		}
		if len(names) > 0 && !slices.ContainsFunc(lib.Packages, func(pkg Package) bool { return pkg.Path == "fmt" }) {
			groups = append(groups, slices.Sorted(slices.Values(names)))
		}
	}
	return groups
}

func (s *Session) who() error {
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	count := 0
	for _, name := range s.scope.Names() {
		obj := s.scope.Lookup(name).Object
		if _, isImport := obj.(*types.PkgName); !isImport && obj.Pkg() == s.scope.Package {
			fmt.Fprintf(table, "%s\t%s\t%s\n", name, assist.Kind(obj), assist.Signature(obj))
			count++
		}
	}
	if count == 0 {
		fmt.Fprintln(table, "Nothing is defined.")
	}
	return table.Flush()
}
