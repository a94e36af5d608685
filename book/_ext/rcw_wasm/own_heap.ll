; The allocator of an explorer, whose module has a memory of its own.
;
; Memory: constants from address 0, and the stack down from 1 MiB. Then 1 KiB of free-list heads,
; 1 KiB of settings, and the rows that a program returns. The heap starts at 2 MiB.
; A block is a power of two long. Its first word is that power, and its second links free blocks.

@heap_top = internal global i32 2097152

declare i32 @llvm.ctlz.i32(i32, i1)
declare i32 @llvm.wasm.memory.size.i32(i32)
declare i32 @llvm.wasm.memory.grow.i32(i32, i32)
declare void @llvm.memset.p0.i32(ptr, i8, i32, i1)
declare void @llvm.trap()

define void @export_reset_heap() "wasm-export-name"="reset_heap" {
  store i32 2097152, ptr @heap_top
  call void @llvm.memset.p0.i32(ptr inttoptr (i32 1048576 to ptr), i8 0, i32 128, i1 false)
  ret void
}

define ptr @allocate(i64 %size) noinline {
start:
  %bytes = trunc i64 %size to i32
  %padded = add i32 %bytes, 15
  %zeros = call i32 @llvm.ctlz.i32(i32 %padded, i1 false)
  %power = sub i32 32, %zeros
  %head = getelementptr ptr, ptr inttoptr (i32 1048576 to ptr), i32 %power
  %free = load ptr, ptr %head
  %none = icmp eq ptr %free, null
  br i1 %none, label %extend, label %reuse
reuse:
  %link = getelementptr i32, ptr %free, i32 1
  %next = load ptr, ptr %link
  store ptr %next, ptr %head
  br label %done
extend:
  %top = load i32, ptr @heap_top
  %length = shl i32 1, %power
  %end = add i32 %top, %length
  store i32 %end, ptr @heap_top
  %fresh = inttoptr i32 %top to ptr
  %last_page = lshr i32 %end, 16
  %pages = call i32 @llvm.wasm.memory.size.i32(i32 0)
  %beyond = sub i32 %last_page, %pages
  %short = icmp sge i32 %beyond, 0
  br i1 %short, label %grow, label %done
grow:
  %more = add i32 %beyond, 1
  %before = call i32 @llvm.wasm.memory.grow.i32(i32 0, i32 %more)
  %refused = icmp slt i32 %before, 0
  br i1 %refused, label %full, label %done
full:
  call void @llvm.trap()
  unreachable
done:
  %block = phi ptr [%free, %reuse], [%fresh, %extend], [%fresh, %grow]
  store i32 %power, ptr %block
  %data = getelementptr i8, ptr %block, i32 16
  ret ptr %data
}

; Room for an array that JavaScript hands to a program.
define ptr @export_allocate(i32 %bytes) "wasm-export-name"="allocate" {
  %size = zext i32 %bytes to i64
  %data = call ptr @allocate(i64 %size)
  ret ptr %data
}

define void @release(ptr %data) noinline {
  %block = getelementptr i8, ptr %data, i32 -16
  %power = load i32, ptr %block
  %head = getelementptr ptr, ptr inttoptr (i32 1048576 to ptr), i32 %power
  %next = load ptr, ptr %head
  %link = getelementptr i32, ptr %block, i32 1
  store ptr %next, ptr %link
  store ptr %block, ptr %head
  ret void
}
