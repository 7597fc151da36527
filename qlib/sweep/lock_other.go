//go:build !unix

package sweep

import (
	"context"
	"errors"
	"os"
)

func lockFile(context.Context, string) (*os.File, error) {
	return nil, errors.New("a sweep can be submitted to Slurm only from Linux or another Unix")
}

func unlock(*os.File) {}
