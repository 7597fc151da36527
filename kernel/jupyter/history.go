package jupyter

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"qonvoy/kernel/display"
)

const (
	maxHistory      = 1000
	maxHistoryBytes = 32 << 20
	// thisSession numbers the only session that there is: history is not kept across restarts.
	thisSession = 1
)

type historyEntry struct {
	line   int
	input  string
	output any // the result's text, or nil
}

type history []historyEntry

func (h *history) add(line int, input string, result display.Bundle) {
	*h = append(*h, historyEntry{line, input, result["text/plain"]})
	kept, bytes := 0, 0
	for _, entry := range slices.Backward(h.last(maxHistory)) {
		output, _ := entry.output.(string)
		if bytes += len(entry.input) + len(output); bytes > maxHistoryBytes {
			break
		}
		kept++
	}
	clear((*h)[:len(*h)-kept])
	*h = h.last(kept)
}

func (h history) last(n int) history {
	return h[len(h)-min(max(n, 0), len(h)):]
}

func (h history) filter(keep func(historyEntry) bool) history {
	return slices.DeleteFunc(slices.Clone(h), func(entry historyEntry) bool { return !keep(entry) })
}

func (k *kernel) searchHistory(_ context.Context, req *request) (any, error) {
	content := historyRequest{Pattern: "*"}
	if err := req.parse(&content); err != nil {
		return nil, err
	}
	entries, err := k.history.query(content)
	if err != nil {
		return nil, err
	}
	reply := historyReply{statusOK, make([][3]any, len(entries))}
	for i, entry := range entries {
		reply.History[i] = [3]any{thisSession, entry.line, entry.input}
		if content.Output {
			reply.History[i][2] = [2]any{entry.input, entry.output}
		}
	}
	return reply, nil
}

func (h history) query(q historyRequest) (history, error) {
	switch q.Access {
	case "range":
		current := q.Session == 0 || q.Session == thisSession
		return h.filter(func(entry historyEntry) bool {
			return current && entry.line >= q.Start && (q.Stop == 0 || entry.line < q.Stop)
		}), nil
	case "search":
		glob := strings.NewReplacer(`\*`, `.*`, `\?`, `.`).Replace(regexp.QuoteMeta(q.Pattern))
		pattern, err := regexp.Compile(`(?s)^` + glob + `$`)
		if err != nil {
			return nil, fmt.Errorf("history pattern: %w", err)
		}
		h = h.filter(func(entry historyEntry) bool { return pattern.MatchString(entry.input) })
		if q.Unique {
			h = h.latestOfEach()
		}
	case "tail":
	default:
		return nil, fmt.Errorf("hist_access_type %q is not range, tail or search", q.Access)
	}
	if q.N != nil {
		h = h.last(*q.N)
	}
	return h, nil
}

func (h history) latestOfEach() history {
	latest := make(map[string]int)
	for _, entry := range h {
		latest[entry.input] = entry.line
	}
	return h.filter(func(entry historyEntry) bool { return latest[entry.input] == entry.line })
}
