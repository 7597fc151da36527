package jupyter

import (
	"bytes"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"qonvoy/kernel/internal/zmtp"
)

const (
	protocolVersion = "5.5"
	delimiter       = "<IDS|MSG>"

	// rememberedSignatures is the least number of recent messages that cannot be replayed.
	rememberedSignatures = 1 << 16

	maxHeaderBytes = 64 << 10
)

var hashes = map[string]func() hash.Hash{
	"hmac-sha256": sha256.New,
	"hmac-sha384": sha512.New384,
	"hmac-sha512": sha512.New,
}

type header struct {
	ID       string `json:"msg_id"`
	Type     string `json:"msg_type"`
	Session  string `json:"session"`
	Username string `json:"username"`
	Date     string `json:"date"`
	Version  string `json:"version"`
}

// A request is a message from a client whose signature has been checked.
type request struct {
	identity  string   // the sender, as its socket knows it
	envelope  [][]byte // any further routing frames, which a reply repeats
	header    header
	rawHeader []byte // sent back untouched, as the parent of all that the request causes
	parent    []byte
	metadata  []byte
	content   []byte

	socket  *zmtp.Router
	stop    <-chan struct{}
	aborted bool // it was waiting behind a cell that failed
}

// A codec signs and checks messages. With an empty key it does neither, as the protocol says.
type codec struct {
	key     []byte
	hash    func() hash.Hash
	session string
	sent    atomic.Uint64

	mu            sync.Mutex
	recent, older map[string]bool // signatures; two generations keep the memory bounded
}

func newCodec(conn connection) *codec {
	return &codec{key: []byte(conn.Key), hash: hashes[conn.SignatureScheme], session: rand.Text()}
}

func (c *codec) sign(parts [][]byte) []byte {
	if len(c.key) == 0 {
		return nil
	}
	mac := hmac.New(c.hash, c.key)
	for _, part := range parts {
		mac.Write(part)
	}
	return hex.AppendEncode(nil, mac.Sum(nil))
}

// encode returns a message's frames and its ID. parent is the raw header of the request that caused it, or nil.
func (c *codec) encode(envelope [][]byte, msgType string, parent []byte, content any) ([][]byte, string, error) {
	id := c.session + "_" + strconv.FormatUint(c.sent.Add(1), 10)
	rawHeader, headerErr := json.Marshal(header{
		ID:       id,
		Type:     msgType,
		Session:  c.session,
		Username: "kernel",
		Date:     time.Now().UTC().Format("2006-01-02T15:04:05.000000Z"),
		Version:  protocolVersion,
	})
	var rawContent bytes.Buffer
	encoder := json.NewEncoder(&rawContent)
	encoder.SetEscapeHTML(false) // the escapes would count against the rate limit
	contentErr := encoder.Encode(content)
	if err := errors.Join(headerErr, contentErr); err != nil {
		return nil, "", fmt.Errorf("encoding %s: %w", msgType, err)
	}
	if parent == nil {
		parent = []byte("{}")
	}
	metadata := "{}"
	if _, opensWidget := content.(widgetOpening); opensWidget {
		metadata = widgetMetadata
	}
	parts := [][]byte{rawHeader, parent, []byte(metadata), bytes.TrimSpace(rawContent.Bytes())}
	return slices.Concat(envelope, [][]byte{[]byte(delimiter), c.sign(parts)}, parts), id, nil
}

// decode parses nothing until the signature has been checked.
func (c *codec) decode(message zmtp.Message) (*request, error) {
	frames := message.Frames
	start := slices.IndexFunc(frames, func(frame []byte) bool { return bytes.Equal(frame, []byte(delimiter)) })
	if start < 0 || len(frames) < start+6 {
		return nil, errors.New("not a Jupyter message")
	}
	signature, parts := frames[start+1], frames[start+2:start+6]
	if err := c.verify(signature, parts); err != nil {
		return nil, err
	}
	req := &request{
		identity:  message.Identity,
		envelope:  frames[:start],
		rawHeader: parts[0],
		parent:    parts[1],
		metadata:  parts[2],
		content:   parts[3],
	}
	// The header is repeated in all that the request causes, and every client must be able to read that.
	if len(req.rawHeader) > maxHeaderBytes || !utf8.Valid(req.rawHeader) {
		return nil, fmt.Errorf("malformed header: it is not UTF-8, or is over %d KiB", maxHeaderBytes>>10)
	}
	if err := json.Unmarshal(req.rawHeader, &req.header); err != nil {
		return nil, fmt.Errorf("malformed header: %w", err)
	}
	if req.header.Type == "" {
		return nil, errors.New("the header has no msg_type")
	}
	return req, nil
}

func (c *codec) verify(signature []byte, parts [][]byte) error {
	switch {
	case len(c.key) == 0:
		return nil
	case len(signature) == 0:
		return errors.New("unsigned")
	case !hmac.Equal(signature, c.sign(parts)):
		return errors.New("wrong signature")
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.recent[string(signature)] || c.older[string(signature)] {
		return errors.New("replayed")
	}
	if c.recent == nil || len(c.recent) == rememberedSignatures {
		c.older, c.recent = c.recent, make(map[string]bool)
	}
	c.recent[string(signature)] = true
	return nil
}
