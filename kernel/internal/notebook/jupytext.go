package notebook

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"qonvoy/kernel/internal/magic"
)

// hiddenMagic matches a magic or a shell command that jupytext has made a comment, so that the file is valid Go.
// A line that was such a comment already has got one more "// ".
var hiddenMagic = regexp.MustCompile(`^// ?((?:// ?)*(?:!\*?|%{1,3})[a-zA-Z].*)`)

// readHeader reads the metadata that jupytext puts first in a script, and counts its lines.
// It returns nil for any other start.
func readHeader(lines []string) (metadata object, length int) {
	isFence := func(line string) bool { return strings.TrimSpace(line) == "// ---" }
	skipped := 0
	if len(lines) > 1 && strings.HasPrefix(lines[0], "// -*- coding:") { // it comes first in a file that is not ASCII
		lines, skipped = lines[1:], 1
	}
	if !isFence(lines[0]) {
		return nil, 0
	}
	end := 1 + slices.IndexFunc(lines[1:], isFence)
	var source strings.Builder
	for _, line := range lines[1:max(end, 1)] {
		if !strings.HasPrefix(line, "//") && strings.TrimSpace(line) != "" {
			return nil, 0
		}
		source.WriteString(uncommented(line) + "\n")
	}
	var header struct{ Jupyter object }
	if yaml.Unmarshal([]byte(source.String()), &header) != nil || header.Jupyter == nil {
		return nil, 0
	}
	written, err := json.Marshal(header.Jupyter)
	if err != nil || decodeJSON(string(written), &metadata) != nil {
		return nil, 0
	}
	if settings, ok := metadata["jupytext"].(object); ok {
		delete(settings, "text_representation") // it describes the script, not the notebook
		if len(settings) == 0 {
			delete(metadata, "jupytext")
		}
	}
	return metadata, skipped + end + 1
}

// hidesMagics reports whether a script with this header has its magics in comments.
func hidesMagics(header object) bool {
	settings, _ := header["jupytext"].(object)
	return header != nil && settings["comment_magics"] != false
}

// isCommentedMagic reports whether line is one of the kernel's magics, as jupytext would write it.
func isCommentedMagic(line string) bool {
	match := hiddenMagic.FindStringSubmatch(line)
	if match == nil {
		return false
	}
	_, known := magic.Lookup(strings.Fields(match[1])[0])
	return known
}

func uncommented(line string) string {
	return strings.TrimPrefix(strings.TrimPrefix(strings.TrimLeft(line, " \t"), "//"), " ")
}
