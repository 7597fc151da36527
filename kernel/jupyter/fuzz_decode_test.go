package jupyter

import (
	"bytes"
	"encoding/json"
	"testing"

	"qonvoy/kernel/internal/zmtp"
)

// FuzzDecode takes the frames of a message, parted by newlines. Any frames are refused or understood with no panic;
// a signature covers all four parts and serves once; and what is understood can be answered.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{
		"", "{}\n{}\n{}\n{}", "null\nnull\nnull\nnull", `{"msg_type":7}` + "\n{}\n{}\n{}",
		"{\"msg_type\":\"\x83\"}\n{}\n{}\n{}",
		`{"msg_id":"a","msg_type":"execute_request"}` + "\n{}\n{}\n" + `{"code":"1","silent":true,"user_expressions":{"a":"2"}}`,
		`{"msg_type":"complete_request"}` + "\n{}\n{}\n" + `{"code":"é\ud83d.x","cursor_pos":-3}` + "\na buffer",
		`{"msg_type":"history_request"}` + "\n{}\n{}\n" + `{"hist_access_type":"search","pattern":"*a?[","n":-1,"unique":true}`,
		`{"msg_type":"history_request"}` + "\n{}\n{}\n" + `{"hist_access_type":"range","start":9,"stop":-9,"output":true}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c := newCodec(connection{Key: "key", SignatureScheme: "hmac-sha256"})
		parts := bytes.Split(data, []byte("\n"))
		if _, err := c.decode(zmtp.Message{Frames: parts}); err == nil {
			t.Fatal("an unsigned message was accepted")
		}
		signed := zmtp.Message{Frames: append([][]byte{[]byte(delimiter), c.sign(parts[:min(4, len(parts))])}, parts...)}
		req, err := c.decode(signed)
		if err != nil {
			return
		}
		if _, err := c.decode(signed); err == nil {
			t.Fatal("a repeat was accepted")
		}

		var cursor cursorRequest
		if req.parse(&cursor) == nil && codePoints(cursor.Code, cursor.offset()) > len([]rune(cursor.Code)) {
			t.Fatalf("the cursor is outside %q", cursor.Code)
		}
		k := &kernel{}
		k.history.add(1, "x := 1", nil)
		content, err := k.searchHistory(t.Context(), req)
		if err != nil {
			content = statusOK
		}
		reply, _, err := c.encode(req.envelope, "reply", req.rawHeader, content)
		if err != nil {
			t.Fatal(err)
		}
		for _, part := range reply[2:] {
			// A client that cannot decode one message on iopub may drop its connection.
			if !json.Valid(part) || !bytes.Equal(part, bytes.ToValidUTF8(part, nil)) {
				t.Fatalf("the reply holds %q", part)
			}
		}
	})
}
