; The allocator of a kernel, which shares Python's memory and its malloc.
;
; Each block starts with links to the next older and the next newer block of the same call. What a
; call leaves is its result, or whatever it held when it raised an exception. Python gets the newest
; of those blocks, and passes it to `free_all` once it has no more use for them.

%Links = type { ptr, ptr }
@newest = internal global ptr null
@ran_out = internal global i1 false

declare ptr @malloc(i32)
declare void @free(ptr)

; The word that names the block older than this one. Past the newest block, that is @newest.
define ptr @link_from(ptr %newer) {
  %none = icmp eq ptr %newer, null
  %link = select i1 %none, ptr @newest, ptr %newer
  ret ptr %link
}

define void @join(ptr %older, ptr %newer) {
start:
  %back = call ptr @link_from(ptr %newer)
  store ptr %older, ptr %back
  %none = icmp eq ptr %older, null
  br i1 %none, label %done, label %link
link:
  %forward = getelementptr %Links, ptr %older, i32 0, i32 1
  store ptr %newer, ptr %forward
  br label %done
done:
  ret void
}

; Null if there is no room. No array of NumPy's can reach 2 GiB here, so neither may these.
define ptr @allocate(i64 %size) noinline {
start:
  %possible = icmp ult i64 %size, 2147483648
  br i1 %possible, label %ask, label %full
ask:
  %bytes = trunc i64 %size to i32
  %padded = add i32 %bytes, 16
  %block = call ptr @malloc(i32 %padded)
  %refused = icmp eq ptr %block, null
  br i1 %refused, label %full, label %done
full:
  store i1 true, ptr @ran_out
  ret ptr null
done:
  %older = load ptr, ptr @newest
  call void @join(ptr %older, ptr %block)
  call void @join(ptr %block, ptr null)
  %data = getelementptr i8, ptr %block, i32 16
  ret ptr %data
}

define void @release(ptr %data) noinline {
  %block = getelementptr i8, ptr %data, i32 -16
  %forward = getelementptr %Links, ptr %block, i32 0, i32 1
  %older = load ptr, ptr %block
  %newer = load ptr, ptr %forward
  call void @join(ptr %older, ptr %newer)
  call void @free(ptr %block)
  ret void
}

; End a call, and fill in the header of its frame, which `_runtime/frames.py` describes.
define void @finish(ptr %header, i32 %status) {
  %newest = load ptr, ptr @newest
  %address = ptrtoint ptr %newest to i32
  store i32 %address, ptr %header
  %ran_out = load i1, ptr @ran_out
  %failed = icmp ne i32 %status, 0
  %ran_out_field = getelementptr i8, ptr %header, i32 4
  %failed_field = getelementptr i8, ptr %header, i32 5
  store i1 %ran_out, ptr %ran_out_field
  store i1 %failed, ptr %failed_field
  store ptr null, ptr @newest
  store i1 false, ptr @ran_out
  ret void
}

define void @export_free_all(ptr %newest) "wasm-export-name"="free_all" {
start:
  br label %drop
drop:
  %block = phi ptr [%newest, %start], [%older, %drop]
  %older = load ptr, ptr %block
  call void @free(ptr %block)
  %none = icmp eq ptr %older, null
  br i1 %none, label %done, label %drop
done:
  ret void
}
