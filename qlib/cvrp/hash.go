package cvrp

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
)

// hashPrefix and the bytes that follow it must never change: stored results are found by the hash.
const hashPrefix = "qonvoy-cvrp-1\n"

// Hash identifies the problem by 64 hexadecimal digits, which are the same in
// every release and on every machine. It is a SHA-256 of the capacity, the
// demands and the distances in force, so the name, the notes and whether the
// distances were listed or measured do not count. The order of the customers does.
// It takes O(N²) time and O(N) memory.
func (inst *Instance) Hash() (string, error) {
	if err := inst.Validate(); err != nil {
		return "", err
	}
	nodes := len(inst.Demands)
	data := []byte(hashPrefix)
	for _, n := range append([]int{nodes, inst.Capacity}, inst.Demands...) {
		data = binary.BigEndian.AppendUint64(data, uint64(n))
	}
	sum := sha256.New()
	for from := range nodes {
		for to := range nodes {
			// Abs makes a listed -0 count as 0.
			data = binary.BigEndian.AppendUint64(data, math.Float64bits(math.Abs(inst.distance(from, to))))
		}
		sum.Write(data)
		data = data[:0]
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}
