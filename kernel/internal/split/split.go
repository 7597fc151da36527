// Package split parses a cell, in which imports, declarations and statements may come in any order.
//
// The cell is parsed twice, as a file with its statements blanked out and as a function body with its
// declarations blanked out. Every token keeps its offset, so errors need no mapping back.
package split

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// preamble opens the statements' function. The other views open with as many bytes.
const preamble = "package main;func _(){\n"

// A Cell is a parsed cell. Variable declarations count as statements, since they run in order.
type Cell struct {
	*Source
	Imports []*ast.ImportSpec
	Decls   []ast.Decl // constants, types, functions and methods
	Body    *ast.BlockStmt
	Tokens  int

	files []*token.File
	lines []int // the offset of each
}

// Parse parses a cell. With a syntax error it returns Problems, and also as much as could be parsed.
func Parse(fset *token.FileSet, source *Source) (*Cell, error) {
	cell := &Cell{Source: source, Body: &ast.BlockStmt{}}
	if err := CheckSize(source); err != nil {
		return cell, err
	}
	cell.indexLines()
	var balance balance
	pieces := balance.scan(source.Text)
	cell.Tokens = balance.tokens
	if balance.refusal != nil {
		line, column := cell.position(balance.refusal.offset)
		return cell, Problems{{source, line, column, balance.refusal.message}}
	}
	var problems Problems
	parse := func(kind pieceKind, head, tail string) *ast.File {
		text := head + strings.Repeat(" ", len(preamble)-len(head)-1) + "\n" + only(kind, source.Text, pieces) + tail
		file, err := parser.ParseFile(fset, source.Name, text, parser.ParseComments|parser.SkipObjectResolution)
		cell.files = append(cell.files, fset.File(file.FileStart))
		if list := (scanner.ErrorList{}); errors.As(err, &list) {
			problems = append(problems, cell.syntaxProblem(list[0].Pos.Offset-len(preamble), list[0].Msg))
		}
		return file
	}

	if slices.ContainsFunc(pieces, func(p piece) bool { return p.kind == importPiece }) {
		cell.Imports = parse(importPiece, "package main;", "").Imports
	}
	if slices.ContainsFunc(pieces, func(p piece) bool { return p.kind == declarationPiece }) {
		cell.Decls = parse(declarationPiece, "package main;", "").Decls
	}
	if decls := parse(statementPiece, preamble[:len(preamble)-1], "\n}").Decls; len(decls) > 0 {
		cell.Body = decls[0].(*ast.FuncDecl).Body
	}

	if stray := balance.stray; stray != nil { // it would have closed the statements' function
		problems = append(Problems{cell.syntaxProblem(*stray, "unexpected "+source.Text[*stray:][:1])}, problems...)
	}
	if len(problems) == 0 {
		return cell, nil
	}
	first := slices.MinFunc(problems, func(a, b Problem) int {
		return slices.Compare([]int{a.Line, a.Column}, []int{b.Line, b.Column})
	})
	if end := cell.syntaxProblem(len(source.Text), ""); len(balance.open) > 0 && first.Line == end.Line && first.Column == end.Column {
		open := balance.open[len(balance.open)-1]
		first = cell.syntaxProblem(open, "this "+source.Text[open:][:1]+" is never closed")
	}
	return cell, Problems{first}
}

func (c *Cell) syntaxProblem(offset int, message string) Problem {
	if end := len(strings.TrimRight(c.Text, " \t\r\n")); offset >= end {
		offset = end
		message = strings.NewReplacer("found '}'", "found the end of the cell", "'EOF'", "the end of the cell").Replace(message)
	}
	line, column := c.position(max(offset, 0))
	return Problem{c.Source, line, column, "syntax error: " + message}
}

// Release drops the cell's line tables from fset. The cell's own position methods still work.
func (c *Cell) Release(fset *token.FileSet) {
	for _, file := range c.files {
		fset.RemoveFile(file)
	}
}

// only blanks the pieces of other kinds.
func only(kind pieceKind, text string, pieces []piece) string {
	view := []byte(text)
	for _, p := range pieces {
		for i := p.start; i < p.end && p.kind != kind; i++ {
			if view[i] != '\n' {
				view[i] = ' '
			}
		}
	}
	return string(view)
}
