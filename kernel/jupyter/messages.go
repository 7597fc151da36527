package jupyter

import (
	"encoding/json"

	"qonvoy/kernel/display"
	"qonvoy/kernel/internal/backend"
	"qonvoy/kernel/internal/picture"
)

// The contents of messages, from https://jupyter-client.readthedocs.io/en/stable/messaging.html.
// A field of type struct{} is an object that the protocol requires and this kernel leaves empty.

type okReply struct {
	Status string `json:"status"`
}

var statusOK = okReply{"ok"}

type errorReply struct {
	Status string `json:"status"`
	*backend.Error
}

type kernelInfoReply struct {
	okReply
	ProtocolVersion       string       `json:"protocol_version"`
	Implementation        string       `json:"implementation"`
	ImplementationVersion string       `json:"implementation_version"`
	LanguageInfo          languageInfo `json:"language_info"`
	Banner                string       `json:"banner"`
	Debugger              bool         `json:"debugger"`
	HelpLinks             []helpLink   `json:"help_links"`
	SupportedFeatures     []string     `json:"supported_features"`
}

type languageInfo struct {
	CodemirrorMode string `json:"codemirror_mode"`
	FileExtension  string `json:"file_extension"`
	MIMEType       string `json:"mimetype"`
	Name           string `json:"name"`
	PygmentsLexer  string `json:"pygments_lexer"`
	Version        string `json:"version"`
}

type helpLink struct {
	Text string `json:"text"`
	URL  string `json:"url"`
}

type shutdownRequest struct {
	Restart bool `json:"restart"`
}

type shutdownReply struct {
	okReply
	shutdownRequest
}

type executeRequest struct {
	Code            string            `json:"code"`
	Silent          bool              `json:"silent"`
	StoreHistory    bool              `json:"store_history"`
	UserExpressions map[string]string `json:"user_expressions"`
	AllowStdin      bool              `json:"allow_stdin"`
	StopOnError     bool              `json:"stop_on_error"`
}

type executeReply struct {
	Status          string                      `json:"status"`
	ExecutionCount  int                         `json:"execution_count"`
	UserExpressions map[string]expressionResult `json:"user_expressions"`
	Payload         [0]struct{}                 `json:"payload"`
	*backend.Error
}

type expressionResult struct {
	Status string `json:"status"`
	*richData
	*backend.Error
}

type richData struct {
	Data     display.Bundle `json:"data"`
	Metadata map[string]any `json:"metadata"`
}

func newRichData(bundle display.Bundle) richData {
	if bundle == nil {
		bundle = display.Bundle{}
	}
	return richData{bundle, picture.Metadata(bundle)}
}

// A cursorRequest is a complete_request or an inspect_request.
type cursorRequest struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"`
}

type completeReply struct {
	okReply
	Matches  []string `json:"matches"`
	Start    int      `json:"cursor_start"`
	End      int      `json:"cursor_end"`
	Metadata struct {
		Types []typedMatch `json:"_jupyter_types_experimental"`
	} `json:"metadata"`
}

type typedMatch struct {
	Start     int    `json:"start"`
	End       int    `json:"end"`
	Text      string `json:"text"`
	Type      string `json:"type"`
	Signature string `json:"signature"`
}

type inspectReply struct {
	okReply
	Found bool `json:"found"`
	richData
}

type isCompleteRequest struct {
	Code string `json:"code"`
}

type isCompleteReply struct {
	Status string  `json:"status"`
	Indent *string `json:"indent,omitempty"`
}

type historyRequest struct {
	Output  bool   `json:"output"`
	Access  string `json:"hist_access_type"`
	Session int    `json:"session"`
	Start   int    `json:"start"`
	Stop    int    `json:"stop"`
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

type historyReply struct {
	okReply
	History [][3]any `json:"history"` // session, line, and input or [input, output]
}

type commInfoReply struct {
	okReply
	Comms map[string]commTarget `json:"comms"`
}

type commTarget struct {
	Target string `json:"target_name"`
}

// A commRequest is a client's comm_open, comm_msg or comm_close.
type commRequest struct {
	ID   string          `json:"comm_id"`
	Data json.RawMessage `json:"data"`
	commTarget
}

type widgetRequest struct {
	Method string                     `json:"method"`
	State  map[string]json.RawMessage `json:"state"`
}

// A commMessage is the kernel's comm_msg or comm_close.
type commMessage struct {
	ID   string     `json:"comm_id"`
	Data widgetData `json:"data"`
}

type widgetOpening struct {
	commMessage
	commTarget
}

type widgetData struct {
	Method  string                `json:"method,omitzero"`
	State   state                 `json:"state,omitzero"`
	States  map[string]modelState `json:"states,omitzero"`
	Buffers []string              `json:"buffer_paths,omitzero"`
}

var noBuffers = []string{}

type modelState struct {
	Name    any   `json:"model_name"`
	Module  any   `json:"model_module"`
	Version any   `json:"model_module_version"`
	State   state `json:"state"`
}

type cellMetadata struct {
	ID      string   `json:"cellId"`
	Deleted []string `json:"deletedCells"`
}

type inputRequest struct {
	Prompt   string `json:"prompt"`
	Password bool   `json:"password"`
}

type inputReply struct {
	Value string `json:"value"`
}

type welcome struct {
	Subscription string `json:"subscription"`
}

type status struct {
	State string `json:"execution_state"`
}

type executeInput struct {
	Code           string `json:"code"`
	ExecutionCount int    `json:"execution_count"`
}

type executeResult struct {
	ExecutionCount int `json:"execution_count"`
	richData
}

type stream struct {
	Name string `json:"name"`
	Text string `json:"text"`
}

type displayData struct {
	richData
	Transient transient `json:"transient"`
}

type transient struct {
	DisplayID string `json:"display_id"`
}

type clearOutput struct {
	Wait bool `json:"wait"`
}
