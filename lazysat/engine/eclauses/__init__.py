"""What the paper adds: generators and their scan, images, eager copies, and a moving horizon."""
