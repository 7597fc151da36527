package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"strings"
	"time"
)

// archive builds a platform's archive. Its files have the commit's time and no owner, so that it can be built again
// with the same checksum.
func (r release) archive(p platform) (name string, data []byte, err error) {
	committed, err := r.command(nil, "git", "log", "-1", "--no-show-signature", "--format=%cI")
	if err != nil {
		return "", nil, err
	}
	date, err := time.Parse(time.RFC3339, committed)
	if err != nil {
		return "", nil, err
	}
	files, err := r.contents(p)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("qonvoy-%s-%s-%s", r.version, strings.Replace(p.os, "darwin", "macos", 1), p.arch)
	if p.os == "windows" {
		folder += "-untested"
		data, err = zipped(folder, files, date.UTC())
		return folder + ".zip", data, err
	}
	data, err = tarred(folder, files, date.UTC())
	return folder + ".tar.gz", data, err
}

func tarred(folder string, files []file, date time.Time) ([]byte, error) {
	var b bytes.Buffer
	compressor := gzip.NewWriter(&b)
	archive := tar.NewWriter(compressor)
	for _, f := range files {
		if err := archive.WriteHeader(&tar.Header{Name: folder + "/" + f.name, Mode: int64(f.mode), Size: int64(len(f.data)), ModTime: date}); err != nil {
			return nil, err
		}
		if _, err := archive.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), compressor.Close())
	return b.Bytes(), err
}

func zipped(folder string, files []file, date time.Time) ([]byte, error) {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, f := range files {
		header := &zip.FileHeader{Name: folder + "/" + f.name, Method: zip.Deflate, Modified: date}
		header.SetMode(f.mode)
		w, err := archive.CreateHeader(header)
		if err != nil {
			return nil, err
		}
		if _, err := w.Write(f.data); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return b.Bytes(), err
}
