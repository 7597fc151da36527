package stored

import (
	"bytes"
	"encoding/json"
	"reflect"
	"testing"

	"qonvoy/qlib/internal/qlibtest"
)

func TestAnInstanceInsideAnotherFile(t *testing.T) {
	type file struct{ First, Second Instance }
	qlibtest.WantError(t, json.Unmarshal([]byte(`{"First": "x,y,demand"}`), new(file)), "must be a JSON object")
	for seed := range 7 {
		want := file{First: Instance{qlibtest.Varied(3, seed)}}
		want.First.Value.Name = " <\xff> "
		data := qlibtest.Must(json.MarshalIndent(want, "", "\t"))
		var got file
		if err := json.Unmarshal(data, &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\ngot %v, %v", data, got, err)
		}
		newer := bytes.Replace(data, []byte(`"version": 1`), []byte(`"version": 2`), 1)
		qlibtest.WantError(t, json.Unmarshal(newer, &got), "in the instance", "version 2")
	}
}
