; The little of numba's C runtime that arrays and lists need, for wasm32.

; These two come from own_heap.ll or shared_heap.ll. A null from `allocate` is passed on to numba,
; which raises MemoryError.
declare ptr @allocate(i64)
declare void @release(ptr)
declare void @llvm.memcpy.p0.p0.i32(ptr, ptr, i32, i1)
declare void @llvm.trap()

; numba's record of an allocation: references, destructor, its argument, data, size.
%MemInfo = type { i64, ptr, ptr, ptr, i64 }

define ptr @NRT_MemInfo_varsize_alloc(ptr %info, i64 %size) {
  %data = call ptr @allocate(i64 %size)
  %data_field = getelementptr %MemInfo, ptr %info, i32 0, i32 3
  %size_field = getelementptr %MemInfo, ptr %info, i32 0, i32 4
  store ptr %data, ptr %data_field
  store i64 %size, ptr %size_field
  ret ptr %data
}

define ptr @NRT_MemInfo_alloc_aligned(i64 %size, i32 %alignment) noinline {
start:
  %info = call ptr @allocate(i64 32)
  %no_info = icmp eq ptr %info, null
  br i1 %no_info, label %full, label %fill
fill:
  store i64 1, ptr %info
  %data = call ptr @NRT_MemInfo_varsize_alloc(ptr %info, i64 %size)
  %no_data = icmp eq ptr %data, null
  br i1 %no_data, label %full, label %done
full:
  ret ptr null
done:
  ret ptr %info
}

; A list's destructor is skipped. What its items refer to is freed by reset_heap or free_all.
define ptr @NRT_MemInfo_new_varsize_dtor(i64 %size, ptr %destructor) {
  %info = call ptr @NRT_MemInfo_alloc_aligned(i64 %size, i32 16)
  ret ptr %info
}

define ptr @NRT_MemInfo_varsize_realloc(ptr %info, i64 %size) noinline {
  %data_field = getelementptr %MemInfo, ptr %info, i32 0, i32 3
  %size_field = getelementptr %MemInfo, ptr %info, i32 0, i32 4
  %old = load ptr, ptr %data_field
  %old_size = load i64, ptr %size_field
  %new = call ptr @NRT_MemInfo_varsize_alloc(ptr %info, i64 %size)
  %refused = icmp eq ptr %new, null
  br i1 %refused, label %full, label %move
full:
  ret ptr null
move:
  %shrinks = icmp ult i64 %size, %old_size
  %common = select i1 %shrinks, i64 %size, i64 %old_size
  %bytes = trunc i64 %common to i32
  call void @llvm.memcpy.p0.p0.i32(ptr %new, ptr %old, i32 %bytes, i1 false)
  call void @release(ptr %old)
  ret ptr %new
}

define void @NRT_MemInfo_call_dtor(ptr %info) noinline {
  %data_field = getelementptr %MemInfo, ptr %info, i32 0, i32 3
  %data = load ptr, ptr %data_field
  call void @release(ptr %data)
  call void @release(ptr %info)
  ret void
}

; numba takes Python's lock only to report an exception. In the browser that is a trap.
define void @numba_gil_ensure(ptr %state) noreturn {
  call void @llvm.trap()
  unreachable
}

; Stands in for the overflow check on array sizes, which would need 128-bit arithmetic.
define { i64, i1 } @multiply_unchecked(i64 %a, i64 %b) {
  %product = mul i64 %a, %b
  %result = insertvalue { i64, i1 } zeroinitializer, i64 %product, 0
  ret { i64, i1 } %result
}

; numba reshapes only contiguous arrays, and ours are in C order: so just work out the strides.
define i32 @numba_attempt_nocopy_reshape(i64 %old_axes, ptr %old_shape, ptr %old_strides,
    i64 %axes, ptr %shape, ptr %strides, i64 %item_size, i32 %fortran_order) {
start:
  br label %loop
loop:
  %after = phi i64 [%axes, %start], [%axis, %loop]
  %stride = phi i64 [%item_size, %start], [%wider, %loop]
  %axis = sub i64 %after, 1
  %stride_field = getelementptr i64, ptr %strides, i64 %axis
  store i64 %stride, ptr %stride_field
  %length_field = getelementptr i64, ptr %shape, i64 %axis
  %length = load i64, ptr %length_field
  %wider = mul i64 %stride, %length
  %more = icmp sgt i64 %axis, 0
  br i1 %more, label %loop, label %done
done:
  ret i32 1
}
