package jupyter

import (
	"context"
	"fmt"
	"runtime"
	"strings"
)

func (k *kernel) kernelInfo(context.Context, *request) (any, error) {
	goVersion := strings.TrimPrefix(runtime.Version(), "go")
	return kernelInfoReply{
		okReply:               statusOK,
		ProtocolVersion:       protocolVersion,
		Implementation:        k.Name,
		ImplementationVersion: k.Version,
		LanguageInfo: languageInfo{
			Name:           "go",
			Version:        goVersion,
			MIMEType:       "text/x-go",
			FileExtension:  ".go",
			CodemirrorMode: "go",
			PygmentsLexer:  "go",
		},
		Banner: fmt.Sprintf("%s %s, Go %s", k.Name, k.Version, goVersion),
		HelpLinks: []helpLink{
			{"Go specification", "https://go.dev/ref/spec"},
			{"Go standard library", "https://pkg.go.dev/std"},
		},
		SupportedFeatures: []string{},
	}, nil
}

func (k *kernel) interrupt(context.Context, *request) (any, error) {
	k.stopCell()
	return statusOK, nil
}

// shutDown serves a restart too: it is the client that starts the next process.
func (k *kernel) shutDown(_ context.Context, req *request) (any, error) {
	var content shutdownRequest
	if err := req.parse(&content); err != nil {
		return nil, err
	}
	reply := shutdownReply{statusOK, content}
	k.publish(req, "shutdown_reply", reply) // for the other clients
	k.shutdown()
	return reply, nil
}
