package nifti

import (
	"encoding/binary"
	"math"
	"slices"
	"unsafe"
)

// A Datatype is the way in which voxel values are stored.
type Datatype int

// The real types of the standard, with their codes.
const (
	Uint8    Datatype = 2
	Int16    Datatype = 4
	Int32    Datatype = 8
	Float32  Datatype = 16
	Float64  Datatype = 64
	Int8     Datatype = 256
	Uint16   Datatype = 512
	Uint32   Datatype = 768
	Int64    Datatype = 1024
	Uint64   Datatype = 1280
	Float128 Datatype = 1536 // read only
)

// refusedTypes are the standard's types that hold no single real number.
var refusedTypes = map[Datatype]string{
	1: "one-bit", 32: "complex", 1792: "complex", 2048: "complex", 128: "RGB", 2304: "RGBA",
}

// A codec converts between float64 and values stored in this machine's byte order.
type codec struct {
	size   int
	decode func(dst []float64, raw []byte)
	gather func(dst []float64, raw []byte, voxels []int32)
	sum    func(raw []byte, voxels []int32) float64
	encode func(raw []byte, src []float64) (fits bool)
}

var codecs = map[Datatype]codec{
	Uint8: codecOf[uint8](), Int8: codecOf[int8](),
	Uint16: codecOf[uint16](), Int16: codecOf[int16](),
	Uint32: codecOf[uint32](), Int32: codecOf[int32](),
	Uint64: codecOf[uint64](), Int64: codecOf[int64](),
	Float32: codecOf[float32](), Float64: codecOf[float64](),
	Float128: {size: 16, decode: decode128, gather: gather128, sum: sum128},
}

type number interface {
	int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64
}

func codecOf[T number]() codec {
	return codec{
		size:   int(unsafe.Sizeof(T(0))),
		decode: func(dst []float64, raw []byte) { convert(dst, view[T](raw)) },
		gather: gather[T],
		sum:    sum[T],
		encode: encode[T],
	}
}

// view returns raw as values, without a copy.
func view[T number](raw []byte) []T {
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), len(raw)/int(unsafe.Sizeof(T(0))))
}

func convert[D, S number](dst []D, src []S) {
	dst = dst[:len(src)]
	for i, v := range src {
		dst[i] = D(v)
	}
}

func gather[T number](dst []float64, raw []byte, voxels []int32) {
	values := view[T](raw)
	dst = dst[:len(voxels)]
	for i, v := range voxels {
		dst[i] = float64(values[v])
	}
}

// sum is the inner loop of a study. Four totals let the additions overlap.
func sum[T number](raw []byte, voxels []int32) float64 {
	values := view[T](raw)
	var a, b, c, d float64
	for ; len(voxels) >= 4; voxels = voxels[4:] {
		a += float64(values[voxels[0]])
		b += float64(values[voxels[1]])
		c += float64(values[voxels[2]])
		d += float64(values[voxels[3]])
	}
	for _, v := range voxels {
		a += float64(values[v])
	}
	return (a + b) + (c + d)
}

func encode[T number](raw []byte, src []float64) (fits bool) {
	dst := view[T](raw)
	if isFloat := T(1)/2 != 0; isFloat {
		convert(dst, src)
		return true
	}
	for i, v := range src {
		v = math.Round(v)
		if dst[i] = T(v); float64(dst[i]) != v {
			return false
		}
	}
	return true
}

func decode128(dst []float64, raw []byte) {
	for i := range len(raw) / 16 {
		dst[i] = float128(raw[16*i:])
	}
}

func gather128(dst []float64, raw []byte, voxels []int32) {
	for i, v := range voxels {
		dst[i] = float128(raw[16*int(v):])
	}
}

func sum128(raw []byte, voxels []int32) (total float64) {
	for _, v := range voxels {
		total += float128(raw[16*int(v):])
	}
	return total
}

// float128 reads a C long double. The standard leaves its layout open: it is
// IEEE binary128, or on x86 an 80-bit number padded with zeros.
func float128(raw []byte) float64 {
	low, high := binary.NativeEndian.Uint64(raw), binary.NativeEndian.Uint64(raw[8:])
	if nativeIsBig {
		low, high = high, low
	}
	signAndExponent, significand := high>>48, 1<<63|high<<16>>1|low>>49
	if signAndExponent == 0 {
		signAndExponent, significand = high&0xffff, low
	}
	v := math.Ldexp(float64(significand), int(signAndExponent&0x7fff)-16383-63)
	if signAndExponent&0x8000 != 0 {
		return -v
	}
	return v
}

var nativeIsBig = binary.NativeEndian.Uint16([]byte{0, 1}) == 1

func (h Header) byteOrder() binary.ByteOrder {
	if h.BigEndian {
		return binary.BigEndian
	}
	return binary.LittleEndian
}

// swapIfForeign converts values between the image's byte order and this machine's.
func (h Header) swapIfForeign(raw []byte) {
	if h.BigEndian != nativeIsBig {
		for value := range slices.Chunk(raw, codecs[h.Datatype].size) {
			slices.Reverse(value)
		}
	}
}
