package split

import (
	"go/scanner"
	"go/token"
	"strings"
)

type pieceKind int

const (
	statementPiece pieceKind = iota
	declarationPiece
	importPiece
	packagePiece
)

// A piece is the text up to a semicolon outside all brackets. A for or if header makes several, all statements.
type piece struct {
	kind       pieceKind
	start, end int
}

// A balance is what the text so far has left open.
type balance struct {
	open     []int  // offsets of the brackets still open
	stray    *int   // offset of the first bracket that closes nothing
	inside   string // the opening of the raw string or comment in which the text ends
	midPiece bool   // it ends before a semicolon, as after an operator
	tokens   int
	refusal  *refusal
}

// A refusal is a limit that the text passes. What follows is not read.
type refusal struct {
	offset  int
	message string
}

func (b *balance) scan(text string) []piece {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), func(_ token.Position, message string) {
		if strings.HasPrefix(message, "raw string") {
			b.inside = "`"
		} else if strings.HasPrefix(message, "comment") {
			b.inside = "/*"
		}
	}, scanner.ScanComments)

	var pieces []piece
	var outline []token.Token // the current piece's tokens outside brackets
	start, comment := 0, -1   // comment is where the comments since the last token began
	for {
		pos, tok, literal := s.Scan()
		offset := file.Offset(pos)
		if tok == token.COMMENT {
			if comment < 0 {
				comment = offset
			}
			continue
		}
		if tok == token.SEMICOLON && literal != ";" && comment >= 0 {
			offset = comment // an automatic semicolon may lie inside a comment, which must stay whole
		}
		if comment = -1; len(outline) == 0 {
			start = offset
		}
		if tok != token.EOF {
			b.tokens, b.midPiece = b.tokens+1, len(b.open) > 0 || tok != token.SEMICOLON
		}
		switch message := excess(b.tokens, len(b.open)); {
		case message != "":
			b.refusal = &refusal{offset, message}
			return nil
		case tok == token.EOF:
			if len(outline) > 0 {
				pieces = append(pieces, piece{classify(outline), start, len(text)})
			}
			return pieces
		case len(b.open) == 0 && tok == token.SEMICOLON:
			if literal == ";" {
				offset++
			}
			pieces = append(pieces, piece{classify(outline), start, offset})
			outline = outline[:0]
			continue
		case len(b.open) == 0:
			outline = append(outline, tok)
		}
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			b.open = append(b.open, offset)
		case token.RPAREN, token.RBRACK, token.RBRACE:
			if len(b.open) > 0 {
				b.open = b.open[:len(b.open)-1]
			} else if b.stray == nil {
				b.stray = new(offset)
			}
		default:
		}
	}
}

func classify(outline []token.Token) pieceKind {
	at := func(i int) token.Token {
		if i < len(outline) {
			return outline[i]
		}
		return token.EOF
	}
	switch at(0) {
	case token.PACKAGE:
		if len(outline) == 2 && at(1) == token.IDENT { // it is never parsed, so it must hide nothing
			return packagePiece
		}
	case token.IMPORT:
		return importPiece
	case token.CONST, token.TYPE:
		return declarationPiece
	case token.FUNC:
		// "func name" and "func (receiver) name(" declare. Anything else starts a function literal.
		if at(1) == token.IDENT || at(1) == token.LPAREN && at(2) == token.IDENT && at(3) == token.LPAREN {
			return declarationPiece
		}
	default:
	}
	return statementPiece
}
