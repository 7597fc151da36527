package split

import (
	"runtime/debug"
	"strings"
	"testing"
)

func TestTokensAreBoundedByALimitAndByMemory(t *testing.T) {
	if got := excess(maxTokens+1, 0); !strings.Contains(got, "limit of 2000000 tokens") {
		t.Errorf("got %q", got)
	}
	if got := excess(tokensPerCheck, 0); got != "" {
		t.Errorf("got %q", got)
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	if got := excess(8*tokensPerCheck, 0); !strings.Contains(got, "first 262144 tokens needs") {
		t.Errorf("got %q", got)
	}
}
